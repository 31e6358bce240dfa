import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  ListObjectsV2Command,
  type ListObjectsV2CommandOutput,
} from '@aws-sdk/client-s3';
import { assertBlobKey, isBlobKey } from '#libs/adapters/common';
import type { ByteRange } from '#libs/contracts';
import type { Logger } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { Bucket } from './client/bucket.js';
import { absentIf } from './client/failures.js';
import { parseS3Url } from './client/s3-url.js';
import { openForReading } from './object-reader.js';
import { partBytesFor } from './upload/part-size.js';
import { Uploader } from './upload/uploader.js';

const KEYS_PER_PAGE = 1000;

export interface S3Settings {
  url: string;
  /** Decides the size of an upload's parts. Enforcing it is the caller's job. */
  maxBlobBytes: number;
  logger: Logger;
}

/** Makes no request, so that a service can start while the storage is down. */
export function openS3(settings: S3Settings): S3BlobStore {
  return new S3BlobStore(settings);
}

/** Each blob is an object, and its key is its name below the prefix. */
export class S3BlobStore extends BlobStore {
  private readonly bucket: Bucket;
  private readonly uploader: Uploader;

  constructor({ url, maxBlobBytes, logger }: S3Settings) {
    super();
    this.bucket = new Bucket(parseS3Url(url), logger);
    this.uploader = new Uploader(this.bucket, partBytesFor(maxBlobBytes), logger);
  }

  async put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
    assertBlobKey(key);
    return this.uploader.upload(this.bucket.object(key), content);
  }

  async get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    assertBlobKey(key);
    return openForReading(this.bucket, this.bucket.object(key), range);
  }

  /** By a listing, since the 404 of a HEAD does not tell a missing blob from a missing bucket. */
  async sizeOf(key: string): Promise<number | undefined> {
    assertBlobKey(key);
    const [first] = (await this.page(key, 1)).Contents ?? [];
    return first?.Key === this.bucket.prefix + key ? first.Size : undefined;
  }

  async *list(folder: string): AsyncIterable<string> {
    assertBlobKey(folder);
    let token: string | undefined;
    do {
      const page = await this.page(`${folder}/`, KEYS_PER_PAGE, token);
      const keys = (page.Contents ?? []).map(({ Key = '' }) =>
        Key.slice(this.bucket.prefix.length),
      );
      // Consoles and other tools leave objects of their own, such as markers for folders.
      yield* keys.filter(isBlobKey);
      token = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (token);
  }

  async delete(key: string): Promise<void> {
    assertBlobKey(key);
    await this.bucket.request((client, { abortSignal }) =>
      client
        .send(new DeleteObjectCommand(this.bucket.object(key)), { abortSignal })
        .catch(absentIf('NoSuchKey')),
    );
  }

  /** Rejects with `Unavailable` unless the bucket is there and the credentials may list it. */
  async probe(): Promise<void> {
    await this.page('', 1);
  }

  /** Breaks off transfers in progress. Every method answers `Unavailable` after. */
  async close(): Promise<void> {
    await this.uploader.close();
    this.bucket.close();
  }

  private page(below: string, limit: number, token?: string): Promise<ListObjectsV2CommandOutput> {
    const { name, prefix } = this.bucket;
    const input = {
      Bucket: name,
      Prefix: prefix + below,
      MaxKeys: limit,
      ContinuationToken: token,
    };
    return this.bucket.request((client, { abortSignal }) =>
      client.send(new ListObjectsV2Command(input), { abortSignal }),
    );
  }
}
