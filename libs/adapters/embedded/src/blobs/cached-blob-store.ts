import type { Readable } from 'node:stream';
import { LRUCache } from 'lru-cache';
import { BlobStore, type ByteRange, FileContent } from '#libs/blobs';
import { HeldContent } from './held-content.js';

const LARGEST_BYTES = 256 * 1024;
const TOTAL_BYTES = 16 * 1024 * 1024;

/** Keeps small blobs that were read whole in memory. Must be the only writer of what it wraps. */
export class CachedBlobStore extends BlobStore {
  private readonly cache = new LRUCache<string, Buffer>({
    max: 1000,
    maxSize: TOTAL_BYTES,
    sizeCalculation: ({ length }) => length + 1,
  });
  /** Counts changes, so that a read which one has overtaken is not kept. */
  private changes = 0;

  constructor(private readonly store: BlobStore) {
    super();
  }

  put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
    return this.store.put(key, content).finally(() => this.forget(key));
  }

  async get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const cached = this.cache.get(key);
    if (cached) return new HeldContent(cached.subarray(range?.start, range?.end));
    const { changes } = this;
    const content = await this.store.get(key, range);
    if (range || !(content instanceof FileContent) || content.size > LARGEST_BYTES) return content;
    const bytes = Buffer.concat(await content.toArray());
    if (changes === this.changes) this.cache.set(key, bytes);
    return new HeldContent(bytes);
  }

  list(folder: string): AsyncIterable<string> {
    return this.store.list(folder);
  }

  delete(key: string): Promise<void> {
    return this.store.delete(key).finally(() => this.forget(key));
  }

  private forget(key: string): void {
    this.changes += 1;
    this.cache.delete(key);
  }
}
