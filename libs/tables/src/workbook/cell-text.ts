import type { XmlHandler } from './xml.js';

/** Far more than any id, amount or key may have, so the rest of a longer text is of no use. */
const MAX_LENGTH = 4096;

/** Gathers the text of a cell or of a shared string, which may come in differently styled runs. */
export class CellText implements XmlHandler {
  private gathered = '';
  private isInText = false;
  private isInPronunciation = false;

  open(tag: string): void {
    if (tag === 'rPh') this.isInPronunciation = true;
    this.isInText = (tag === 't' || tag === 'v') && !this.isInPronunciation;
  }

  text(text: string): void {
    if (this.isInText) this.gathered = (this.gathered + text).slice(0, MAX_LENGTH);
  }

  close(tag: string): void {
    if (tag === 'rPh') this.isInPronunciation = false;
    this.isInText = false;
  }

  /** Control characters are stored as `_x000D_` and the like. */
  take(): string {
    const text = this.gathered.replace(/_x([\dA-F]{4})_/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    this.gathered = '';
    return text;
  }
}
