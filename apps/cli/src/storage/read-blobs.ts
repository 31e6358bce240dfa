import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readVolume } from '#libs/adapters/embedded';
import type { BlobStore } from '#libs/ports';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';

/** For a command that only reads. Of a data folder, these are the blobs that are files. */
export async function readBlobs(
  environment: Environment,
  opened: AsyncDisposableStack,
): Promise<BlobStore> {
  const { cluster, dataDir, maxGoodsBytes } = readSettings(environment);
  if (!cluster) return readVolume(join(dataDir, 'blobs'));
  const url = cluster.blobUrl;
  if (!url.startsWith('s3:')) return readVolume(fileURLToPath(url));
  const { openS3 } = await import('#libs/adapters/s3');
  const s3 = openS3({ url, maxBlobBytes: maxGoodsBytes, logger: createLogger('warn') });
  return opened.adopt(s3, () => s3.close());
}
