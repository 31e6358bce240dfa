import type { LogFile } from '#libs/adapters/embedded';
import { KEY_EVENTS, KeyInventory } from '#libs/audit';
import { Inventory, INVENTORY_EVENTS, type NeededBlob } from '#libs/domain/goods';
import { OperatorError } from '#libs/kernel';
import type { StoredEvent } from '#libs/ports';
import { migrationStream } from '#libs/runtime/event-sourcing';
import { count } from './progress.js';

const MAX_NAMED = 20;

export function blobsNeededBy(log: LogFile): NeededBlob[] {
  const inventory = new Inventory();
  for (const event of log.events(INVENTORY_EVENTS)) inventory.add(event);
  return inventory.needed;
}

export function buyerKeysOf(log: LogFile): KeyInventory {
  const inventory = new KeyInventory();
  for (const event of log.events(KEY_EVENTS)) inventory.add(event);
  return inventory;
}

export function masterKeysOf(log: LogFile): string[] {
  return log
    .eventsOf('installation-main')
    .flatMap(({ type, data: { keyId } }) =>
      type === 'MasterKeyAdopted' && typeof keyId === 'string' ? [keyId] : [],
    );
}

/** The first event of each move that the log has been through. */
export function migrationStartsOf(log: LogFile): StoredEvent[] {
  const starts: StoredEvent[] = [];
  for (;;) {
    const [start] = log.eventsOf(migrationStream(starts.length + 1));
    if (!start) return starts;
    starts.push(start);
  }
}

export function assertIsWholeLog(log: LogFile): void {
  if (migrationStartsOf(log).every(({ stream }) => log.eventsOf(stream).length > 1)) return;
  throw new OperatorError('A migration or restore into this log is unfinished. Finish it first.');
}

/** The damage was there before the copy and cannot be mended by it, so it is no failure. */
export function describeLostEvents(log: LogFile): string[] {
  const lines = log
    .gaps()
    .map(
      ({ stream, firstMissing, resumesAt }) =>
        `${stream} lacks revisions ${firstMissing} to ${resumesAt - 1}`,
    );
  for (const { stream, revision, unreadable } of log.events()) {
    if (unreadable !== undefined) lines.push(`${stream}@${revision} is unreadable`);
  }
  return lines;
}

export function warnOfLostEvents(lines: string[]): void {
  if (lines.length === 0) return;
  const named = lines
    .slice(0, MAX_NAMED)
    .map((line) => `\n  ${line}`)
    .join('');
  console.error(
    `The log is damaged in ${count(lines.length, 'place')}, and so is the copy. \`itpay audit verify\` lists them all.${named}`,
  );
}
