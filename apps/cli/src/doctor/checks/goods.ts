import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { readVolume, TEMP_FOLDER } from '#libs/adapters/embedded';
import { contentOf } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import type { Check } from '../check.js';
import { failed, type Finding, ok } from '../finding.js';
import { inspectFolder } from '../folder.js';
import { get } from '../http-probe.js';
import { type Installation, SILENT } from '../installation.js';

export const GOODS: Check = {
  name: 'goods',
  setting: 'ITPAY_BLOB_URL',
  needs: /^ITPAY_BLOB_URL$/,
  remedy: 'Check the address, and that this machine may reach it and write there.',
  remedies: [
    [/NoSuchBucket/, 'Create the bucket, or correct its name.'],
    [/TimeTooSkewed/, "Set this machine's clock, or the storage server's."],
    [
      /InvalidAccessKeyId|SignatureDoesNotMatch|credential/i,
      "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the service account's role.",
    ],
    [
      /AccessDenied/,
      'Grant GetObject, PutObject, DeleteObject, AbortMultipartUpload and ListBucket.',
    ],
    [/region|PermanentRedirect/i, "Give the bucket's region as ?region=… in the URL."],
    [/certificate/, 'Name the CA in NODE_EXTRA_CA_CERTS.'],
  ],
  async *run(installation) {
    const url = installation.settings.cluster?.blobUrl;
    if (url) yield* url.startsWith('s3:') ? bucket(url, installation) : volume(url, installation);
  },
};

async function* bucket(url: string, installation: Installation): AsyncIterable<Finding> {
  const { openS3 } = await import('#libs/adapters/s3');
  const s3 = openS3({ url, maxBlobBytes: installation.settings.maxGoodsBytes, logger: SILENT });
  try {
    const endpoint = new URL(url).searchParams.get('endpoint');
    const askedAt = Date.now();
    // Unsigned, so that it tells the time also to a clock that is too far off to sign.
    const answer = endpoint ? await get(endpoint).catch(() => undefined) : undefined;
    installation.clocks.note('The goods store', Date.parse(answer?.headers.date ?? ''), askedAt);
    await s3.probe();
    yield await roundTrip(s3);
  } finally {
    await s3.close();
  }
}

async function* volume(url: string, installation: Installation): AsyncIterable<Finding> {
  const root = resolve(fileURLToPath(url));
  if (!(yield* inspectFolder(root))) return;
  // Every start creates that folder.
  if (existsSync(join(root, TEMP_FOLDER))) {
    yield await roundTrip(readVolume(root));
  } else if (
    await installation.log().then(
      (log) => log?.isInstalled,
      () => false,
    )
  ) {
    yield failed(
      `No service has used ${root}, though the installation has started before.`,
      'Mount the shared volume there, or correct the path.',
    );
  }
}

/** Outside the gateway's own folders, so that no backup or sweep meets it. */
async function roundTrip(blobs: BlobStore): Promise<Finding> {
  const key = `doctor/${randomUUID()}`;
  await blobs.put(key, contentOf(Buffer.from(key)));
  try {
    const stored = await blobs.get(key);
    if (stored && (await text(stored)) === key) return ok('A probe was written, read and removed.');
    return failed('A probe did not read back as written.', 'Remove any cache before the store.');
  } finally {
    await blobs.delete(key);
  }
}
