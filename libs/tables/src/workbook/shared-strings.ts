import { LRUCache } from 'lru-cache';
import type { ScratchFile } from '../scratch-file.js';
import { UnreadableTable } from '../unreadable-table.js';
import { type Content, DAMAGED } from '../zip-entries.js';
import { CellText } from './cell-text.js';
import { readXml } from './xml.js';

/** Small, since a sheet that a program has sorted may need another page for each row. */
const PAGE_STRINGS = 32;
const CACHED_PAGES = 4096;
const CACHED_BYTES = 4 * 1024 * 1024;

/**
 * The texts that a workbook's cells refer to by number. Each id or key is one, so they are kept
 * in a file. Spreadsheets number them in order of first use, so few pages are read twice.
 */
export class SharedStrings {
  /** Where each page starts in the file, and where the last ends. */
  private readonly offsets = [0];
  private readonly pages = new LRUCache<number, string[]>({
    max: CACHED_PAGES,
    maxSize: CACHED_BYTES,
  });

  constructor(private readonly file: ScratchFile) {}

  async load(content: Content | undefined): Promise<void> {
    const cell = new CellText();
    const page: string[] = [];
    await readXml(content, {
      open: (tag) => cell.open(tag),
      text: (text) => cell.text(text),
      close: (tag) => {
        cell.close(tag);
        if (tag === 'si' && page.push(cell.take()) === PAGE_STRINGS) this.write(page.splice(0));
      },
    });
    this.write(page);
  }

  at(index: number): string {
    const number = Math.floor(index / PAGE_STRINGS);
    const text = (this.pages.get(number) ?? this.read(number))[index % PAGE_STRINGS];
    if (text === undefined) throw new UnreadableTable(DAMAGED);
    return text;
  }

  private write(page: string[]): void {
    this.file.appendSync(Buffer.from(JSON.stringify(page)));
    this.offsets.push(this.file.size);
  }

  private read(number: number): string[] {
    const [start, end] = [this.offsets[number], this.offsets[number + 1]];
    if (start === undefined || end === undefined) return [];
    const bytes = this.file.readSync(start, end - start);
    const page = JSON.parse(bytes.toString()) as string[];
    this.pages.set(number, page, { size: bytes.length });
    return page;
  }
}
