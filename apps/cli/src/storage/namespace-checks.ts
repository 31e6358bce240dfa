import { BLOB_FOLDERS } from '#libs/blobs';
import { type EventStore, LOG_START } from '#libs/event-store';
import { OperatorError } from '#libs/kernel';
import { INSTALLATION, type Journal } from '#libs/streams';
import type { Storage } from './storage.js';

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

/** A new log beside old data would serve lists that are not its own, and clear the goods away as orphans. */
export async function assertLogIsNotLost(
  storage: Storage,
  journal: Journal,
  namespace: string,
): Promise<void> {
  const isNew = async (): Promise<boolean> => !(await journal.reader(INSTALLATION).load('main'));
  if (!(await isNew())) return;
  const leftovers = await leftoversIn(storage);
  // Asked again, since another process may have begun the installation meanwhile.
  if (!leftovers || !(await isNew())) return;
  throw new OperatorError(
    `The event store has no installation in the namespace "${namespace}", but ${leftovers}. ` +
      'Check ITPAY_NAMESPACE and ITPAY_EVENTSTORE_URL, or restore the event store. ' +
      'To start afresh, use a new namespace and an empty ITPAY_BLOB_URL.',
  );
}

async function leftoversIn({ views, blobs }: Storage): Promise<string | undefined> {
  if ((await views.checkpoint('merchants')) !== LOG_START) return 'Redis has read models of one';
  for await (const key of blobs.list(BLOB_FOLDERS.goods)) {
    return `ITPAY_BLOB_URL holds goods, such as ${key}`;
  }
  return undefined;
}
