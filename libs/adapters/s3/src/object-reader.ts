import { Readable } from 'node:stream';
import { GetObjectCommand, type GetObjectCommandOutput } from '@aws-sdk/client-s3';
import type { ByteRange } from '#libs/contracts';
import type { Bucket, ObjectId } from './client/bucket.js';
import { absentIf, isRetryable, unavailable } from './client/failures.js';

/** How often in a row a download may break without yielding a byte. */
const MAX_RESUMES_WITHOUT_DATA = 2;

export async function openForReading(
  bucket: Bucket,
  object: ObjectId,
  range?: ByteRange,
): Promise<Readable | undefined> {
  const answer = await download(bucket, {
    ...object,
    Range: range && rangeFrom(range.start, range),
  });
  if (!answer) return undefined;
  const reader = new ObjectReader(bucket, object, answer, range);
  if (!range || startsAt(answer, range.start)) return reader;
  reader.destroy();
  throw unavailable(new Error('The server cannot serve a range'));
}

function rangeFrom(offset: number, range: ByteRange | undefined): string {
  return `bytes=${offset}-${range ? range.end - 1 : ''}`;
}

function startsAt({ ContentRange }: GetObjectCommandOutput, offset: number): boolean {
  return ContentRange ? ContentRange.startsWith(`bytes ${offset}-`) : offset === 0;
}

/** A missing bucket is a 404 too, so only the code tells that the blob is not there. */
function download(
  bucket: Bucket,
  input: ObjectId & { Range?: string },
): Promise<GetObjectCommandOutput | undefined> {
  return bucket.request((client, { abortSignal }) =>
    client.send(new GetObjectCommand(input), { abortSignal }).catch(absentIf('NoSuchKey')),
  );
}

/**
 * No clock runs while the reader is busy. Servers do hang up on a slow reader, though, so a broken
 * download goes on from where it was.
 */
class ObjectReader extends Readable {
  private readonly version: string | undefined;
  private readonly end: number | undefined;
  private body: Readable;
  private chunks: AsyncIterator<Buffer, undefined>;
  private offset: number;

  constructor(
    private readonly bucket: Bucket,
    private readonly object: ObjectId,
    { Body, ETag, ContentLength }: GetObjectCommandOutput,
    private readonly range: ByteRange | undefined,
  ) {
    super();
    this.version = ETag;
    this.offset = range?.start ?? 0;
    this.end = range?.end ?? ContentLength;
    this.body = Body as Readable;
    this.chunks = this.body[Symbol.asyncIterator]();
  }

  override _read(): void {
    this.nextChunk().then(
      (chunk) => this.push(chunk),
      (error: unknown) => this.destroy(error as Error),
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.body.destroy();
    done(error);
  }

  private async nextChunk(): Promise<Buffer | null> {
    for (let resumes = 0; ; resumes += 1) {
      try {
        const { value } = await this.bucket.awaitMore(this.chunks.next());
        if (!value && this.offset < (this.end ?? 0)) throw new Error('The download ended early');
        this.offset += value?.length ?? 0;
        return value ?? null;
      } catch (error) {
        if (this.destroyed || this.offset === this.end) return null;
        if (resumes === MAX_RESUMES_WITHOUT_DATA || !isRetryable(error))
          throw this.bucket.reportFailure(error);
      }
      await this.resumeDownload();
    }
  }

  private async resumeDownload(): Promise<void> {
    this.body.destroy();
    const rest = await download(this.bucket, {
      ...this.object,
      Range: rangeFrom(this.offset, this.range),
    });
    if (rest) this.body = rest.Body as Readable;
    if (this.destroyed) this.body.destroy();
    if (!rest?.ETag || rest.ETag !== this.version) {
      throw unavailable(new Error('The blob was replaced or deleted while being read'));
    }
    if (!startsAt(rest, this.offset)) {
      throw unavailable(new Error('The server cannot resume a download'));
    }
    this.chunks = this.body[Symbol.asyncIterator]();
  }
}
