import { OperatorError, pause, SECOND_MS } from '#libs/kernel';
import { type Delivery, ItPayError, ItPayPayer } from '#libs/sdk';
import { warn } from '../terminal.js';
import type { Failure, DownloadJob } from './job.js';
import { report } from './report.js';
import { isFolder, saveFile } from './save-file.js';

const PREPARING = ['pending', 'preparing', 'encrypting'];
/** A service that delivers by itself does so moments after the payment. */
const FIRST_DELIVERY_WITHIN_MS = 10 * SECOND_MS;
const LOOK_EVERY_MS = 500;

/** Undefined unless the URL is a payment's `checkout_url`, whose fragment is its client secret. */
export function payerOf({ origin, pathname, hash }: URL): ItPayPayer | undefined {
  const base = /^(.*)\/checkout\/pi_\w+\/?$/.exec(pathname)?.[1];
  if (base === undefined) return undefined;
  if (/^#pi_\w+_secret_/.test(hash))
    return new ItPayPayer({ url: origin + base, clientSecret: hash.slice(1) });
  throw new OperatorError(
    "The checkout page's URL lacks the secret after its #. Copy all of it, in quotes.",
  );
}

/** Collects each of the payment's deliveries, newest first. */
export async function collectPurchase(payer: ItPayPayer, job: DownloadJob): Promise<Failure[]> {
  if ((job.ephemeralKey ?? job.salt) !== undefined) {
    throw new OperatorError(
      'A checkout page leads to the ephemeral key and the salt. Give only --key.',
    );
  }
  const deliveries = await preparedDeliveries(payer, job);
  await assertOneFileEach(deliveries, job);
  const failures = new Map<Delivery, Error>();
  const collected: Delivery[] = [];
  // A seller replaces a link that has expired with a new delivery of the same file.
  const isReplaced = (delivery: Delivery): boolean =>
    isFile(delivery) &&
    collected.some((other) => isFile(other) && other.goods.checksum === delivery.goods.checksum);

  for (const delivery of deliveries) {
    if (isReplaced(delivery)) continue;
    // What this run has saved came from a link that is now spent, so it is never overwritten.
    const isNamesake = collected.some(
      ({ goods }) => goods.filename?.toLowerCase() === delivery.goods.filename?.toLowerCase(),
    );
    try {
      await collect(payer, delivery, isNamesake ? { ...job, overwrite: false } : job);
      collected.push(delivery);
    } catch (error) {
      job.signal.throwIfAborted();
      if (!(error instanceof ItPayError || error instanceof OperatorError)) throw error;
      failures.set(delivery, error);
    }
  }
  // The link to an earlier edition is usually spent, and the new one makes up for it.
  const isOutdated = (delivery: Delivery, error: Error): boolean =>
    isFile(delivery) &&
    error instanceof ItPayError &&
    error.status === 410 &&
    collected.some((other) => other.edition_id && other.created_at >= delivery.created_at);
  return [...failures]
    .filter(([delivery, error]) => !isReplaced(delivery) && !isOutdated(delivery, error))
    .map(([{ id }, error]) => ({ deliveryId: id, error }));
}

async function collect(payer: ItPayPayer, delivery: Delivery, job: DownloadJob): Promise<void> {
  const { id: delivery_id, type } = delivery;
  if (type === 'callback') {
    report({ delivery_id, seller_url: await sellerUrl(payer, delivery_id, job) }, job);
  } else if (isFile(delivery) || job.output !== undefined) {
    report({ delivery_id, ...(await saveFile(payer, delivery, job)) }, job);
  } else {
    const { items = [] } = await payer.access(delivery_id, { signal: job.signal });
    report({ delivery_id, items }, job);
  }
  const missing = delivery.items?.filter(({ status }) => status !== 'completed') ?? [];
  if (missing.length > 0) {
    throw new OperatorError(
      `The seller has not delivered ${missing.map(({ name }) => name).join(', ')}.`,
    );
  }
}

/** It is only shown: what it serves is the seller's affair, and may be a page to sign in on. */
async function sellerUrl(
  payer: ItPayPayer,
  id: string,
  { signal }: DownloadJob,
): Promise<string | null> {
  try {
    return (await payer.access(id, { signal })).access_url;
  } catch (error) {
    if (error instanceof ItPayError && error.code === 'delivery_already_consumed') return null;
    throw error;
  }
}

async function preparedDeliveries(
  payer: ItPayPayer,
  { delivery: only, signal }: DownloadJob,
): Promise<Delivery[]> {
  const giveUpAt = performance.now() + FIRST_DELIVERY_WITHIN_MS;
  for (let looks = 1; ; looks++) {
    const all = await payer.deliveries({ signal }).toArray();
    const wanted = all.filter(({ id, reissued_as }) =>
      only === undefined ? !reissued_as : id === only,
    );
    if (wanted.length > 0 && wanted.every(({ status }) => !PREPARING.includes(status)))
      return wanted;
    if (only !== undefined && wanted.length === 0 && all.length > 0) {
      throw new OperatorError(
        `--delivery must be one of this payment's: ${all.map(({ id }) => id).join(', ')}.`,
      );
    }
    if (wanted.length === 0) {
      const { status } = await payer.payment({ signal });
      if (status !== 'succeeded')
        throw new OperatorError(`There is nothing to download: the payment is ${status}.`);
      if (performance.now() > giveUpAt) {
        throw new OperatorError(
          'The payment succeeded, but the seller has delivered nothing yet. Try again later.',
        );
      }
    }
    if (looks === 2) warn('Waiting for the goods to be prepared…');
    await pause(LOOK_EVERY_MS, signal);
  }
}

async function assertOneFileEach(
  deliveries: Delivery[],
  { output, checksum }: DownloadJob,
): Promise<void> {
  const saved = deliveries.filter((delivery) => isFile(delivery) || delivery.items);
  if (new Set(saved.map(({ goods }) => goods.checksum)).size < 2) return;
  const isForOne = checksum !== undefined || (output !== undefined && !(await isFolder(output)));
  if (!isForOne) return;
  throw new OperatorError(
    `The payment has several deliveries, so --output must be a folder and --checksum cannot apply. Or choose one with --delivery: ${saved.map(({ id }) => id).join(', ')}.`,
  );
}

function isFile({ type }: Delivery): boolean {
  return type === 'signed_url' || type === 'encrypted_payload';
}
