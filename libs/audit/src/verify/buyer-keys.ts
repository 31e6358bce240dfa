import { marksErasure } from '#libs/domain/buyers';
import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import type { KeyInventory } from '../buyers/key-inventory.js';
import { type LogReader, noneIfMissing } from '../log.js';
import type { Findings } from './findings.js';

export interface StoredKeys {
  store: LogReader;
  /** Undefined where a data folder has no file of keys. */
  blobs: Pick<BlobStore, 'list'> | undefined;
}

/** Holds the blob store to the log's erasures, and resolves with how many keys it looked for. */
export async function checkBuyerKeys(
  { store, blobs }: StoredKeys,
  { needed, erased }: KeyInventory,
  findings: Findings,
): Promise<number> {
  if (needed.length + erased.length === 0) return 0;
  const stored = new Set(await Array.fromAsync(blobs?.list(BLOB_FOLDERS.buyers) ?? []));
  const report = (message: string): void => findings.add(Infinity, { kind: 'buyer_key', message });

  for (const { blobKey, stream } of needed) {
    if (stored.has(blobKey)) continue;
    // The gateway may have erased the buyer since the log was read.
    if ((await store.read(stream, 0).catch(noneIfMissing)).some(marksErasure)) continue;
    report(`The buyer's key ${blobKey} of ${stream} is missing, but no erasure is recorded.`);
  }
  for (const { blobKey, stream } of erased) {
    if (!stored.has(blobKey)) continue;
    report(
      `The buyer's key ${blobKey} was destroyed by ${stream}, but is back. Run \`itpay destroy-erased-keys\`.`,
    );
  }
  return needed.length + erased.length;
}
