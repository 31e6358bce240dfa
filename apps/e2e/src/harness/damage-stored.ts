import { rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DeleteObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { ClusterInstallation } from './cluster-installation.js';
import type { EmbeddedInstallation } from './embedded-installation.js';
import type { TestGateway } from './gateway.js';

/** Gives the new content of a blob, or nothing to remove it. */
export type Harm = (bytes: Buffer) => Buffer | undefined;

export const flipByte =
  (at: number): Harm =>
  (bytes) => {
    bytes[at]! ^= 1;
    return bytes;
  };

/** Harms the blob that a delivery's link was made for, leaving a file's times as they were. */
export async function damageGoodsOf({ installation }: TestGateway, deliveryId: string, harm: Harm) {
  const ready = (await installation.events()).find(
    ({ stream, type }) => stream === `delivery-${deliveryId}` && type === 'DeliveryReady',
  );
  const { blobKey } = ready!.data.goods;
  const blob = (await installation.blobs()).find(({ key }) => key === blobKey);
  const bytes = harm(await blob!.read());
  if (installation instanceof ClusterInstallation) {
    const { s3, bucket } = installation.servers;
    const target = { Bucket: bucket, Key: blobKey };
    await (bytes
      ? s3.send(new PutObjectCommand({ ...target, Body: bytes }))
      : s3.send(new DeleteObjectCommand(target)));
    return;
  }
  const path = join((installation as EmbeddedInstallation).dataDir, 'blobs', blobKey);
  const { atime, mtime } = await stat(path);
  await (bytes ? writeFile(path, bytes).then(() => utimes(path, atime, mtime)) : rm(path));
}
