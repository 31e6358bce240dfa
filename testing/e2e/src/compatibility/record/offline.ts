import 'reflect-metadata';
import { randomUUID } from 'node:crypto';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import type { EventIn } from '#libs/contracts';
import { Clock, hashJson, newServiceId, type Scope, scopeKey } from '#libs/kernel';
import type { EventStore } from '#libs/ports';
import { Journal, Migration, ParkedEvents } from '#libs/runtime/event-sourcing';

export async function withLog(
  dataDir: string,
  write: (journal: Journal, store: EventStore) => Promise<unknown>,
) {
  const storage = await openEmbeddedStorage(dataDir);
  try {
    await write(new Journal(storage.eventStore, new Clock()), storage.eventStore);
  } finally {
    await storage.close();
  }
}

/** As `itpay migrate` marks a cluster's log. */
export function markAsMigrated(dataDir: string) {
  return withLog(dataDir, async (journal) => {
    const migration = new Migration(journal, randomUUID());
    await migration.begin(true, Date.now());
    await migration.finish(Date.now());
  });
}

/** As a consumer with a fault would. */
export function parkEvents(
  dataDir: string,
  consumer: string,
  events: { stream: string; revision: number }[],
  merchantId?: string,
) {
  return withLog(dataDir, async (journal, store) => {
    const parked = new ParkedEvents(journal, store, new Clock());
    for (const { stream, revision } of events) {
      await parked.park(
        consumer,
        (await store.read(stream, revision))[0]!,
        'Parked for the recording',
        merchantId,
      );
    }
  });
}

/** As a crash would that came between claiming a name and registering its service. */
export function leaveOrphanedNameClaim(dataDir: string, owner: Scope, name: string) {
  type Claim = EventIn<'servicename'>;
  return withLog(dataDir, (journal) =>
    journal
      .repository<Claim, Claim>({ category: 'servicename', evolve: (_, claim) => claim })
      .execute(hashJson({ owner: scopeKey(owner), name }), () => [
        { type: 'ServiceNameClaimed', serviceId: newServiceId(), nameEpoch: 0 },
      ]),
  );
}
