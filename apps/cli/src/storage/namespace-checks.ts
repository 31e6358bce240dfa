import { INSTALLATION_FOLD } from '#libs/contracts';
import { type Logger, OperatorError } from '#libs/kernel';
import { BLOB_FOLDERS, type BlobStore, type EventStore, LOG_START } from '#libs/ports';
import type { Journal } from '#libs/runtime/event-sourcing';
import type { Storage } from './adapters.js';

/** Operator commands must not take a mistyped namespace for an empty installation. */
export async function assertHasEvents(
  store: Pick<EventStore, 'head'>,
  namespace: string,
): Promise<void> {
  if ((await store.head()) !== LOG_START) return;
  throw new OperatorError(
    `The event store has no events in the namespace "${namespace}". Check ITPAY_NAMESPACE and ITPAY_EVENTSTORE_URL.`,
  );
}

/** A new log beside its namespace's old read models means that the event store is the wrong one, or was emptied. */
export async function assertLogIsNotLost(
  { views, blobs }: Storage,
  journal: Journal,
  namespace: string,
  logger: Logger,
): Promise<void> {
  const isNew = async (): Promise<boolean> =>
    !(await journal.reader(INSTALLATION_FOLD).load('main'));
  if (!(await isNew())) return;
  // Asked again, since another process may have begun the installation meanwhile.
  if ((await views.checkpoint('merchants')) !== LOG_START && (await isNew())) {
    throw logLost(namespace);
  }
  // Installations may share their goods store, so this is only a hint at a mistyped namespace.
  const goods = await firstGoodsIn(blobs).catch(() => undefined);
  if (goods) logger.warn({ namespace, goods }, 'new namespace beside stored goods');
}

export function logLost(namespace: string): OperatorError {
  return new OperatorError(
    `The event store has no installation in the namespace "${namespace}", but Redis has read models of one. ` +
      'Check ITPAY_EVENTSTORE_URL, or restore the event store. To start afresh, use a new ITPAY_NAMESPACE.',
  );
}

async function firstGoodsIn(blobs: BlobStore): Promise<string | undefined> {
  for await (const key of blobs.list(BLOB_FOLDERS.goods)) return key;
  return undefined;
}
