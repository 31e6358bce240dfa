import { randomBytes } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { sealedAs } from '#libs/contracts';
import { contentOf, hmacSha256, newId, type Scope, scopeKey } from '#libs/kernel';
import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import type { Keyring } from '#libs/runtime/secrets';

const KEY_BYTES = 32;

export interface StoredKey {
  id: string;
  material: Buffer;
  /** The blob that leads from the buyer's name to this key. */
  marker: string;
}

/**
 * Buyers' keys in the blob store. `keys/<key id>` is a key, wrapped by a master key, and
 * `names/<keyed hash of a name>/<key id>` marks whose it is. Nothing is ever overwritten, so two
 * first purchases at once give a buyer two keys, and lose neither. `destroyed/<key id>` is a
 * tombstone, which tells a key that was destroyed from one that is missing.
 */
export class KeyStore {
  constructor(
    private readonly blobs: BlobStore,
    private readonly keyring: Keyring,
  ) {}

  /** The ids of the buyer's keys, under the current master key unless others are named. */
  async idsOf(
    owner: Scope,
    name: string,
    masterKeyIds = [this.keyring.currentKeyId],
  ): Promise<string[]> {
    const ids: string[] = [];
    for (const masterKeyId of masterKeyIds) {
      const folder = this.nameFolder(owner, name, masterKeyId);
      for await (const marker of this.blobs.list(folder)) ids.push(marker.slice(folder.length + 1));
    }
    return ids.sort();
  }

  /** Resolves once both blobs are durable, and only then may anything be sealed with the key. */
  async create(owner: Scope, name: string): Promise<StoredKey> {
    const [id, material] = [newId('bk'), randomBytes(KEY_BYTES)];
    const marker = `${this.nameFolder(owner, name, this.keyring.currentKeyId)}/${id}`;
    const json = JSON.stringify({ key: material.toString('base64url'), marker });
    const wrapped = this.keyring.seal(json, contextOf(owner, id));
    // In this order, since no erasure could remove a marker that has no key.
    await this.blobs.put(buyerKeyBlob(owner, id), contentOf(Buffer.from(wrapped)));
    await this.blobs.put(marker, contentOf(Buffer.from(id)));
    return { id, material, marker };
  }

  async read(owner: Scope, id: string): Promise<StoredKey | undefined> {
    const content = await this.blobs.get(buyerKeyBlob(owner, id));
    if (!content) return undefined;
    const json = this.keyring.open(await text(content), contextOf(owner, id));
    const { key, marker } = JSON.parse(json) as { key: string; marker: string };
    return { id, material: Buffer.from(key, 'base64url'), marker };
  }

  async hasTombstone(owner: Scope, id: string): Promise<boolean> {
    return (await this.blobs.sizeOf(tombstoneBlob(owner, id))) !== undefined;
  }

  /** It counts only while the key is absent, so a key that is put back works again. */
  async addTombstone(owner: Scope, id: string): Promise<void> {
    if (await this.hasTombstone(owner, id)) return;
    await this.blobs.put(tombstoneBlob(owner, id), contentOf(Buffer.from(id)));
  }

  /** The key goes last, since only it says where its marker is. */
  async destroy(owner: Scope, id: string): Promise<void> {
    await this.addTombstone(owner, id);
    const stored = await this.read(owner, id);
    if (!stored) return;
    await this.blobs.delete(stored.marker);
    await this.blobs.delete(buyerKeyBlob(owner, id));
  }

  private nameFolder(owner: Scope, name: string, masterKeyId: string): string {
    const key = this.keyring.derive('buyer-name', masterKeyId);
    const hash = hmacSha256(key, `${scopeKey(owner)}:${name}`).toString('hex', 0, 16);
    return `${BLOB_FOLDERS.buyers}/${scopeKey(owner)}/names/${hash}`;
  }
}

export function buyerKeyBlob(owner: Scope, id: string): string {
  return `${BLOB_FOLDERS.buyers}/${scopeKey(owner)}/keys/${id}`;
}

function tombstoneBlob(owner: Scope, id: string): string {
  return `${BLOB_FOLDERS.buyers}/${scopeKey(owner)}/destroyed/${id}`;
}

export function isTombstone(blobKey: string): boolean {
  return blobKey.split('/')[2] === 'destroyed';
}

function contextOf(owner: Scope, id: string): string {
  return `${sealedAs('buyer-key', owner)}:${id}`;
}
