import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { MINUTE_MS } from '#libs/kernel';
import type { Bucket, ObjectId } from '../client/bucket.js';
import { absentIf } from '../client/failures.js';
import { MAX_PARTS } from './part-size.js';
import type { Part } from './part.js';

const PARTS_IN_FLIGHT = 2;

/** Some servers copy every byte when they join the parts. */
const COMPLETION_TIMEOUT_MS = 10 * MINUTE_MS;

export class MultipartUpload {
  private readonly inFlight = new Set<Promise<void>>();
  private readonly sent: CompletedPart[] = [];
  private readonly failed = new AbortController();
  private partCount = 0;

  private constructor(
    private readonly bucket: Bucket,
    readonly id: ObjectId & { UploadId: string | undefined },
  ) {}

  static async begin(bucket: Bucket, object: ObjectId): Promise<MultipartUpload> {
    const { UploadId } = await bucket.request((client, { abortSignal }) =>
      client.send(new CreateMultipartUploadCommand(object), { abortSignal }),
    );
    return new MultipartUpload(bucket, { ...object, UploadId });
  }

  throwIfFailed(): void {
    this.failed.signal.throwIfAborted();
  }

  /** Resolves once the part is on its way. From then on it is this upload's to release. */
  async add(part: Part): Promise<void> {
    if (this.partCount === MAX_PARTS) throw new RangeError('The blob is larger than allowed');
    if (this.inFlight.size === PARTS_IN_FLIGHT) await Promise.race(this.inFlight);
    this.throwIfFailed();
    const sending = this.send(part, ++this.partCount).finally(() => this.inFlight.delete(sending));
    this.inFlight.add(sending);
  }

  async complete(): Promise<void> {
    await Promise.all(this.inFlight);
    this.throwIfFailed();
    const input = { ...this.id, MultipartUpload: { Parts: this.sent } };
    await this.bucket.request(
      (client, { abortSignal }) =>
        client.send(new CompleteMultipartUploadCommand(input), { abortSignal }),
      COMPLETION_TIMEOUT_MS,
    );
  }

  async abort(): Promise<void> {
    // S3 may keep a part that arrives during the abort.
    await Promise.all(this.inFlight);
    await this.bucket.request((client, { abortSignal }) =>
      client
        .send(new AbortMultipartUploadCommand(this.id), { abortSignal })
        .catch(absentIf('NoSuchUpload')),
    );
  }

  private async send(part: Part, PartNumber: number): Promise<void> {
    try {
      const { ETag } = await this.bucket.request((client, attempt) =>
        part.send(attempt, (body) =>
          client.send(new UploadPartCommand({ ...this.id, PartNumber, ...body }), {
            abortSignal: attempt.abortSignal,
          }),
        ),
      );
      this.sent[PartNumber - 1] = { PartNumber, ETag };
    } catch (error) {
      this.failed.abort(error);
    } finally {
      await part.release();
    }
  }
}
