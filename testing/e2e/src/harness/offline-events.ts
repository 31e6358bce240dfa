import 'reflect-metadata';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import type { Category, DomainEvent } from '#libs/contracts';
import { Clock, newId, scopeKey } from '#libs/kernel';
import { Journal } from '#libs/runtime/event-sourcing';

/** Appends to the log of a stopped embedded gateway. */
export async function appendOffline(
  dataDir: string,
  category: Category,
  id: string,
  events: any[],
) {
  const storage = await openEmbeddedStorage(dataDir);
  try {
    await new Journal(storage.eventStore, new Clock())
      .repository<DomainEvent, DomainEvent>({ category, evolve: (_, event) => event })
      .execute(id, () => events);
  } finally {
    await storage.close();
  }
}

/** As release 0.1.0 did with a live balance in USD. The gateway requests it at its next start. */
export async function reserveEarlyWithdrawal(
  dataDir: string,
  merchantId: string,
  amount: number,
  reservedAt: string,
) {
  const owner = { merchantId, livemode: true };
  const withdrawalId = newId('wd');
  await appendOffline(dataDir, 'books', scopeKey(owner), [
    { type: 'WithdrawalReserved', ...owner, withdrawalId, amount, currency: 'USD', reservedAt },
  ]);
  return withdrawalId;
}
