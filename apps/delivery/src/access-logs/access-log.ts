import { randomBytes } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { type Delivery, sealedAs } from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import { Clock, contentOf, DAY_MS, HOUR_MS, Logger, timestamp } from '#libs/kernel';
import { BlobStore, type PageRequest, RateLimiter } from '#libs/ports';
import type { Page } from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import {
  expiryOf,
  folderOf,
  nameOf,
  oldestWeekKept,
  undatedFolderOf,
  weekOf,
  weeksBetween,
} from './access-log-keys.js';
import type { AccessLogEntryView } from './access-log.dto.js';

const MAX_USER_AGENT_LENGTH = 512;
/** Anyone can request a link, so entries for requests that got no goods are bounded. */
const UNSERVED_LIMIT = { limit: 1000, windowMs: DAY_MS };
/** Ends the key of an entry that got goods, so that those can be picked out unread. */
const SERVED_SUFFIX = '-served.json';
const BATCH_SIZE = 100;
/** Another replica's clock may be in the week before or after. */
const CLOCK_MARGIN_MS = HOUR_MS;

/** A named buyer's entries are sealed under their key. */
type StoredEntry = AccessLogEntryView | { sealed: string };

export interface AccessAttempt {
  ip: string;
  userAgent: string | undefined;
  method: string;
  outcome: string;
  bytesServed: number;
}

/**
 * One blob for each request to a link. The event log cannot forget and the read models may be
 * wiped, while these entries have to last 90 days and then really go.
 */
@Injectable()
export class AccessLog {
  constructor(
    private readonly blobs: BlobStore,
    private readonly buyers: BuyerKeys,
    private readonly rateLimiter: RateLimiter,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** Never rejects: a buyer whose link is already spent must still get the last bytes. */
  async record(delivery: Delivery, attempt: AccessAttempt): Promise<void> {
    const now = this.clock.now();
    const entry: AccessLogEntryView = {
      delivery_id: delivery.id,
      ip_address: attempt.ip,
      user_agent: attempt.userAgent?.slice(0, MAX_USER_AGENT_LENGTH) ?? null,
      timestamp: timestamp(now),
      method: attempt.method,
      success: attempt.outcome === 'delivered' || attempt.outcome === 'partial',
      outcome: attempt.outcome,
      bytes_served: attempt.bytesServed,
    };
    try {
      const buyerKey = await this.buyers.of(delivery);
      if (isErased(delivery, buyerKey)) return;
      const isUnserved = !entry.success && attempt.bytesServed === 0;
      if (isUnserved && !(await this.isWithinLimit(delivery, now))) return;
      const name = `${now}-${randomBytes(6).toString('hex')}${isUnserved ? '.json' : SERVED_SUFFIX}`;
      const key = `${folderOf(delivery, weekOf(now))}/${name}`;
      const stored: StoredEntry = buyerKey.id
        ? { sealed: buyerKey.seal(JSON.stringify(entry), sealedAs('access-log', delivery)) }
        : entry;
      await this.blobs.put(key, contentOf(Buffer.from(JSON.stringify(stored))));
    } catch (error) {
      this.logger.error({ err: error, delivery_id: delivery.id }, 'access log entry lost');
    }
  }

  /** Newest first. */
  async page(delivery: Delivery, request: PageRequest): Promise<Page<AccessLogEntryView>> {
    const { items: keys, total } = pageOf((await this.shownKeysOf(delivery)).reverse(), request);
    return { items: await this.read(delivery, keys), total };
  }

  /** Oldest first. Requests that got goods are kept first, so refused ones cannot crowd them out. */
  async excerpt(delivery: Delivery, limit: number): Promise<Page<AccessLogEntryView>> {
    const keys = await this.shownKeysOf(delivery);
    const { served = [], unserved = [] } = Object.groupBy(keys, (key) =>
      key.endsWith(SERVED_SUFFIX) ? 'served' : 'unserved',
    );
    // Of a download in many parts, it is the last that completes the file.
    const kept = [...served.reverse(), ...unserved].slice(0, limit);
    return { items: await this.read(delivery, kept.sort(oldestFirst)), total: keys.length };
  }

  async erase(delivery: Delivery): Promise<void> {
    for (const key of await this.keysOf(delivery)) await this.blobs.delete(key);
  }

  /** Oldest first. */
  private async shownKeysOf(delivery: Delivery): Promise<string[]> {
    if (isErased(delivery, await this.buyers.of(delivery))) return [];
    const now = this.clock.now();
    return (await this.keysOf(delivery)).filter((key) => now < expiryOf(key)).sort(oldestFirst);
  }

  private async keysOf(delivery: Delivery): Promise<string[]> {
    const now = this.clock.now();
    const weeks = weeksBetween(
      Math.max(oldestWeekKept(now), weekOf(Date.parse(delivery.createdAt) - CLOCK_MARGIN_MS)),
      weekOf(now + CLOCK_MARGIN_MS),
    );
    const folders = [undatedFolderOf(delivery), ...weeks.map((week) => folderOf(delivery, week))];
    const stored = await Promise.all(
      folders.map((folder) => Array.fromAsync(this.blobs.list(folder))),
    );
    return stored.flat();
  }

  private async read(delivery: Delivery, keys: string[]): Promise<AccessLogEntryView[]> {
    const buyerKey = await this.buyers.of(delivery);
    const entries: AccessLogEntryView[] = [];
    for (let start = 0; start < keys.length; start += BATCH_SIZE) {
      const batch = keys.slice(start, start + BATCH_SIZE).map(async (key) => {
        const content = await this.blobs.get(key);
        const stored = content && ((await json(content)) as StoredEntry);
        if (!stored || !('sealed' in stored)) return stored ? [stored] : [];
        const opened = buyerKey.open(stored.sealed, sealedAs('access-log', delivery));
        return opened ? [JSON.parse(opened) as AccessLogEntryView] : [];
      });
      entries.push(...(await Promise.all(batch)).flat());
    }
    return entries;
  }

  /** While the count is unavailable, keeping the entry matters more than the bound. */
  private async isWithinLimit({ id }: Delivery, now: number): Promise<boolean> {
    const verdict = this.rateLimiter.take(`visits:${id}`, UNSERVED_LIMIT, now);
    return verdict.then(
      ({ allowed }) => allowed,
      () => true,
    );
  }
}

function isErased({ erasedAt }: Delivery, key: BuyerKey): boolean {
  return erasedAt !== undefined || key.isErased;
}

function oldestFirst(a: string, b: string): number {
  return nameOf(a) < nameOf(b) ? -1 : 1;
}
