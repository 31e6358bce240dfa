import { randomUUID } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { freePort } from './free-port.js';
import { ServerProcess, startWithFolder } from './server-process.js';
import type { Tools } from './tools.js';

export const S3_TOOLS: Tools = {
  minio: "conda-forge's minio-server, or brew install minio",
};

/** With these, the AWS SDK finds its credentials at once and asks no file or host for others. */
export const S3_TEST_ENV = {
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'only-for-tests',
  AWS_SESSION_TOKEN: '',
  // A profile would take precedence over the keys.
  AWS_PROFILE: '',
  AWS_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
} as const;

export interface LocalS3 {
  endpoint: string;
  /** Comes back on the same port, with its buckets, when it is started again. */
  process: ServerProcess;
  remove(): Promise<void>;
}

export async function startS3(): Promise<LocalS3> {
  const address = `127.0.0.1:${await freePort()}`;
  const folder = await mkdtemp(join(tmpdir(), 'itpay-s3-'));
  const server = new ServerProcess({
    name: 'MinIO',
    command: 'minio',
    args: ['server', join(folder, 'data'), '--address', address],
    env: {
      PATH: process.env.PATH,
      HOME: folder,
      MINIO_ROOT_USER: S3_TEST_ENV.AWS_ACCESS_KEY_ID,
      MINIO_ROOT_PASSWORD: S3_TEST_ENV.AWS_SECRET_ACCESS_KEY,
      MINIO_BROWSER: 'off',
      // Otherwise it asks its makers for a newer version.
      MINIO_UPDATE: 'off',
    },
    ready: /^API: /m,
  });
  const remove = await startWithFolder(server, folder);
  return { endpoint: `http://${address}`, process: server, remove };
}

/** For a test that looks into a bucket by itself. */
export function s3ClientFor(endpoint: string): S3Client {
  return new S3Client({
    endpoint,
    region: S3_TEST_ENV.AWS_REGION,
    forcePathStyle: true,
    credentials: {
      accessKeyId: S3_TEST_ENV.AWS_ACCESS_KEY_ID,
      secretAccessKey: S3_TEST_ENV.AWS_SECRET_ACCESS_KEY,
    },
  });
}

/** Makes a new bucket and resolves with its `ITPAY_BLOB_URL`. */
export async function createBucket(endpoint: string): Promise<string> {
  const bucket = `itpay-${randomUUID()}`;
  const client = s3ClientFor(endpoint);
  await client.send(new CreateBucketCommand({ Bucket: bucket })).finally(() => client.destroy());
  return `s3://${bucket}?endpoint=${endpoint}&region=${S3_TEST_ENV.AWS_REGION}`;
}
