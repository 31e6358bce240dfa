import { randomBytes } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { type Deliverables, sealedAs } from '#libs/contracts';
import { contentOf, existing, type Scope, scopeKey, sha256Hex } from '#libs/kernel';
import { BLOB_FOLDERS, BlobStore } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';

/** Anything longer goes to a blob: events and webhooks have to stay small. */
const MAX_INLINE_BYTES = 4096;

export interface OpenDeliverables {
  /** The checksum is public, and without this a short key could be guessed from it. */
  salt: string;
  lines: string[];
}

/** Seals the lines that a key handler answers with, and opens them again. */
@Injectable()
export class DeliverablesStore {
  constructor(
    private readonly blobs: BlobStore,
    private readonly keyring: Keyring,
  ) {}

  async save(
    owner: Scope,
    deliveryId: string,
    lines: string[],
    salt = randomBytes(16).toString('hex'),
  ): Promise<Deliverables> {
    const plain = [salt, ...lines].join('\n');
    const [checksum, count] = [sha256Hex(plain), lines.length];
    const sealedText = this.keyring.seal(plain, sealedAs('deliverables', owner));
    if (Buffer.byteLength(plain) <= MAX_INLINE_BYTES) return { sealedText, checksum, count };
    // With the checksum in its key, an attempt that was overtaken cannot replace the recorded answer.
    const blobKey = `${BLOB_FOLDERS.deliverables}/${scopeKey(owner)}/${deliveryId}/${checksum}`;
    await this.blobs.put(blobKey, contentOf(Buffer.from(sealedText)));
    return { blobKey, checksum, count };
  }

  /** Undefined for those that are in a blob. */
  openInline(owner: Scope, { sealedText, checksum }: Deliverables): OpenDeliverables | undefined {
    return sealedText === undefined ? undefined : this.unseal(owner, sealedText, checksum);
  }

  async open(owner: Scope, deliverables: Deliverables): Promise<OpenDeliverables> {
    const { sealedText, blobKey, checksum } = deliverables;
    return this.unseal(owner, sealedText ?? (await this.read(existing(blobKey))), checksum);
  }

  private unseal(owner: Scope, sealed: string, checksum: string): OpenDeliverables {
    const plain = this.keyring.open(sealed, sealedAs('deliverables', owner));
    if (sha256Hex(plain) !== checksum) {
      throw new Error(`The stored deliverables do not have the checksum ${checksum}`);
    }
    const [salt = '', ...lines] = plain.split('\n');
    return { salt, lines };
  }

  private async read(blobKey: string): Promise<string> {
    const content = await this.blobs.get(blobKey);
    if (!content) throw new Error(`The deliverables ${blobKey} are missing from storage`);
    return text(content);
  }
}
