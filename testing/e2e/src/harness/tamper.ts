import { mkdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DeleteObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { ClusterInstallation } from './cluster-installation.js';
import type { EmbeddedInstallation } from './embedded-installation.js';
import type { TestGateway } from './gateway.js';

/** Changes a gateway's goods storage behind its back, in either shape. */
export class Tamper {
  constructor(private readonly gateway: TestGateway) {}

  /** The keys below that folder which have the text in them, such as a merchant's id. */
  async keys(folder: string, text: string) {
    const blobs = await this.gateway.installation.blobs();
    return blobs
      .map(({ key }) => key)
      .filter((key) => key.startsWith(`${folder}/`) && key.includes(text));
  }

  /** The key of the copy of those goods that the log names. */
  async copyOf(checksum: string): Promise<string> {
    const events = await this.gateway.installation.events();
    return events.findLast(
      ({ type, stream }) => type === 'GoodsStored' && stream.endsWith(checksum),
    )!.data.blobKey;
  }

  async read(key: string) {
    return (await this.gateway.installation.blobs()).find((blob) => blob.key === key)!.read();
  }

  /** A file keeps its times, as on a rotting disk. */
  async write(key: string, bytes: Buffer) {
    const { path, s3, object } = this.locate(key);
    if (!path) return void (await s3!.send(new PutObjectCommand({ ...object!, Body: bytes })));
    const before = await stat(path).catch(() => undefined);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
    if (before) await utimes(path, before.atime, before.mtime);
  }

  async remove(key: string) {
    const { path, s3, object } = this.locate(key);
    await (path ? rm(path) : s3!.send(new DeleteObjectCommand(object!)));
  }

  async flipByte(key: string, at = 0) {
    const bytes = await this.read(key);
    bytes[at]! ^= 1;
    await this.write(key, bytes);
  }

  private locate(key: string) {
    const { installation } = this.gateway;
    if (!(installation instanceof ClusterInstallation)) {
      return { path: join((installation as EmbeddedInstallation).dataDir, 'blobs', key) };
    }
    const { volume, s3, bucket } = installation.servers;
    return volume ? { path: join(volume, key) } : { s3, object: { Bucket: bucket, Key: key } };
  }
}
