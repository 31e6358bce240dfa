import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import { isErasure, type KeyInventory, type StreamSource } from '../buyers/key-inventory.js';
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
  inventory: KeyInventory,
  findings: Findings,
): Promise<number> {
  const read: StreamSource = (stream) => store.read(stream, 0).catch(noneIfMissing);
  const { needed, erased } = await inventory.list(read);
  if (needed.length + erased.length === 0) return 0;
  const stored = new Set(await Array.fromAsync(blobs?.list(BLOB_FOLDERS.buyers) ?? []));
  const report = (message: string): void => findings.add(Infinity, { kind: 'buyer_key', message });

  for (const { blobKey, stream } of needed) {
    // The gateway may have erased the buyer since the log was read.
    if (stored.has(blobKey) || (await read(stream)).some(isErasure)) continue;
    report(`The buyer's key ${blobKey} of ${stream} is missing, but no erasure is recorded.`);
  }
  for (const { blobKey, stream } of erased) {
    if (!stored.has(blobKey)) continue;
    report(
      `The buyer of ${stream} was erased, but their key ${blobKey} is back. Run \`itpay destroy-erased-keys\`.`,
    );
  }
  return needed.length + erased.length;
}
