import { fetchOrThrow } from '#libs/web';
import { DecryptionError } from './envelope.js';

/** A phone that changes network can leave a response hanging for minutes. */
const STALL_MS = 30_000;

/** An encrypted file in memory. What has arrived is kept, so that another try asks only for the rest. */
export class Payload {
  readonly bytes: Uint8Array;
  private received = 0;

  /** Takes the memory at once, so that a lack of it spends nothing. */
  constructor(size: number) {
    this.bytes = new Uint8Array(size);
  }

  async fetchRest(url: string, onProgress: (percent: number) => void): Promise<void> {
    const stall = new AbortController();
    const watch = (): number => window.setTimeout(() => stall.abort(), STALL_MS);
    let timer = watch();
    try {
      const headers = this.received > 0 ? { range: `bytes=${this.received}-` } : undefined;
      const { status, body } = await fetchOrThrow(url, { headers, signal: stall.signal });
      if (status !== 206) this.received = 0;
      const reader = body?.getReader();
      while (this.received < this.bytes.length) {
        const chunk = (await reader?.read().catch(() => undefined))?.value;
        if (!chunk) throw new DecryptionError('brokeOff');
        this.bytes.set(chunk, this.received);
        this.received += chunk.length;
        onProgress(Math.floor((100 * this.received) / this.bytes.length));
        clearTimeout(timer);
        timer = watch();
      }
    } finally {
      clearTimeout(timer);
    }
  }
}
