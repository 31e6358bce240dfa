import { PutObjectCommand } from '@aws-sdk/client-s3';
import { backoffMs, type Logger, MINUTE_MS, pause, SECOND_MS, Unavailable } from '#libs/kernel';
import type { Bucket, ObjectId } from '../client/bucket.js';
import { BlockPool } from './block-pool.js';
import { MultipartUpload } from './multipart-upload.js';
import { Part } from './part.js';

const POOL_BYTES = 64 * 1024 * 1024;

/** About five minutes in all, which outlasts a restart of the server. */
const ABORT_ATTEMPTS = 12;

/** Cuts content of unknown length into requests. */
export class Uploader {
  private readonly pool = new BlockPool(POOL_BYTES);
  private readonly aborting = new Set<Promise<void>>();
  private readonly closing = new AbortController();

  constructor(
    private readonly bucket: Bucket,
    private readonly partBytes: number,
    private readonly logger: Logger,
  ) {}

  async upload(object: ObjectId, content: AsyncIterable<Uint8Array>): Promise<number> {
    let part: Part | undefined = new Part(this.pool);
    let multipart: MultipartUpload | undefined;
    let size = 0;
    try {
      for await (const chunk of content) {
        if (!(chunk instanceof Uint8Array))
          throw new TypeError('The content of a blob must be bytes');
        multipart?.throwIfFailed();
        for (let offset = 0; offset < chunk.length;) {
          // A full part waits for the next byte, so that the last part is never empty.
          if (part.size === this.partBytes) {
            multipart ??= await MultipartUpload.begin(this.bucket, object);
            await multipart.add(part);
            part = new Part(this.pool);
          }
          const piece = chunk.subarray(offset, offset + this.partBytes - part.size);
          await part.append(piece);
          offset += piece.length;
        }
        size += chunk.length;
      }

      if (multipart) {
        await multipart.add(part);
        part = undefined;
        await multipart.complete();
      } else {
        await this.putWhole(object, part);
      }
      return size;
    } catch (error) {
      if (multipart) await this.abandon(multipart, error);
      throw error;
    } finally {
      await part?.release();
    }
  }

  /** Gives each abandoned upload one last chance to be aborted. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.aborting);
  }

  private async putWhole(object: ObjectId, part: Part): Promise<void> {
    await this.bucket.request((client, attempt) =>
      part.send(attempt, (body) =>
        client.send(new PutObjectCommand({ ...object, ...body }), {
          abortSignal: attempt.abortSignal,
        }),
      ),
    );
  }

  /** During an outage the caller is not kept waiting for an abort that is bound to fail. */
  private async abandon(multipart: MultipartUpload, reason: unknown): Promise<void> {
    if (!(reason instanceof Unavailable)) {
      try {
        await multipart.abort();
        return;
      } catch {
        // Tried again below.
      }
    }
    const aborting = this.retryAbort(multipart).finally(() => this.aborting.delete(aborting));
    this.aborting.add(aborting);
  }

  private async retryAbort(multipart: MultipartUpload): Promise<void> {
    for (let failures = 1; ; failures += 1) {
      try {
        await multipart.abort();
        return;
      } catch (error) {
        if (failures === ABORT_ATTEMPTS || this.closing.signal.aborted) {
          this.logger.warn(
            { key: multipart.id.Key, err: error },
            'unfinished upload left in the bucket',
          );
          return;
        }
      }
      await pause(backoffMs(failures, SECOND_MS, MINUTE_MS), this.closing.signal);
    }
  }
}
