import type { Readable } from 'node:stream';
import type { ByteRange } from '#libs/contracts';

/**
 * Bytes by key, streamed. A key is slash-separated segments of letters, digits, `_`, `-` and `.`, of
 * which none starts with a dot. Every method rejects with `Unavailable` when storage cannot serve.
 */
export abstract class BlobStore {
  /**
   * Stores the content durably and resolves with its size. The blob appears whole or not at all:
   * if `content` throws, nothing is left behind and that same error is rethrown. A chunk may be
   * overwritten or freed once the next is asked for.
   */
  abstract put(key: string, content: AsyncIterable<Uint8Array>): Promise<number>;

  /**
   * The content or a part of it, or undefined if there is no such blob. The range must have bytes and
   * lie within the blob. The caller reads the stream to the end or destroys it.
   */
  abstract get(key: string, range?: ByteRange): Promise<Readable | undefined>;

  /** Undefined if there is no such blob. */
  abstract sizeOf(key: string): Promise<number | undefined>;

  /** The keys below `folder/`, at any depth and in no promised order. */
  abstract list(folder: string): AsyncIterable<string>;

  /** Deleting what is not there succeeds. */
  abstract delete(key: string): Promise<void>;
}

/** Every key begins with one of these, so that backups and migrations find all blobs. */
export const BLOB_FOLDERS = {
  goods: 'goods',
  payloads: 'payloads',
  checksums: 'checksums',
  bills: 'bills',
  deliverables: 'deliverables',
  accessLogs: 'access-logs',
  attachments: 'attachments',
  buyers: 'buyers',
  keyPools: 'key-pools',
  images: 'images',
};
