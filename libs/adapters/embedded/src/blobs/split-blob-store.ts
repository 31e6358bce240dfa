import type { Readable } from 'node:stream';
import type { ByteRange } from '#libs/contracts';
import { BlobStore } from '#libs/ports';

/** Keeps one top-level folder in a store of its own. */
export class SplitBlobStore extends BlobStore {
  constructor(
    private readonly folder: string,
    private readonly inside: BlobStore,
    private readonly outside: BlobStore,
  ) {
    super();
  }

  put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
    return this.storeOf(key).put(key, content);
  }

  get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    return this.storeOf(key).get(key, range);
  }

  sizeOf(key: string): Promise<number | undefined> {
    return this.storeOf(key).sizeOf(key);
  }

  list(folder: string): AsyncIterable<string> {
    return this.storeOf(`${folder}/`).list(folder);
  }

  delete(key: string): Promise<void> {
    return this.storeOf(key).delete(key);
  }

  private storeOf(key: string): BlobStore {
    return key.startsWith(`${this.folder}/`) ? this.inside : this.outside;
  }
}
