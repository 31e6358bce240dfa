import { Injectable } from '@nestjs/common';
import {
  dueHolds,
  type HoldEvent,
  type Holds,
  type KeyPool,
  NO_HOLDS,
  releaseTakenUnits,
  reviewPoolHold,
  STOCK_HOLDS_FOLD,
  withoutHold,
} from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { loadStockFor } from '#libs/domain/fulfillment';
import { Clock, existing, KeyedMutex, MINUTE_MS, Refusal, timestamp } from '#libs/kernel';
import { Journal, type Repository, retryOnConflict } from '#libs/runtime/event-sourcing';
import { PoolStreams, streamIdOf } from './pool-streams.js';

/** How long a crash can keep the keys from buyers. It far outlasts an append in doubt. */
const RESERVED_FOR_MS = MINUTE_MS;
const REVIEWED_AT_ONCE = 32;

export interface Reservation {
  holdId: string;
  quantity: number;
  /** A payment whose own hold may be used. */
  paymentIntentId?: string;
}

/**
 * Whatever takes keys without a payment's hold first places a hold of its own. Buyers' holds are decided
 * on the same stream, so no key is promised to a buyer and taken by something else at the same moment.
 */
@Injectable()
export class FreeKeys {
  private readonly holds: Repository<Holds, HoldEvent>;
  private readonly mutex = new KeyedMutex();

  constructor(
    journal: Journal,
    private readonly streams: PoolStreams,
    private readonly payments: PaymentDirectory,
    private readonly clock: Clock,
  ) {
    this.holds = journal.repository(STOCK_HOLDS_FOLD);
  }

  async areHeldFor(pool: KeyPool, paymentIntentId: string): Promise<boolean> {
    return (await this.holds.load(streamIdOf(pool)))?.byPayment.has(paymentIntentId) ?? false;
  }

  /** Resolves undefined, with the work not done, if too few keys are free. */
  async whileReserved<Result>(
    pool: KeyPool,
    reservation: Reservation,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> {
    const id = streamIdOf(pool);
    const reserve = (): Promise<boolean> => retryOnConflict(() => this.reserve(id, reservation));
    if (!(await this.mutex.run(id, reserve))) return undefined;
    try {
      const result = await work();
      await this.release(id, reservation);
      return result;
    } catch (error) {
      // After any other failure the work's append may still be stored, so the hold has to lapse.
      if (error instanceof Refusal) await this.release(id, reservation);
      throw error;
    }
  }

  private async reserve(id: string, reservation: Reservation): Promise<boolean> {
    const { holdId, quantity, paymentIntentId = holdId } = reservation;
    const before = await this.holds.loadStream(id);
    let holds = before.state ?? NO_HOLDS;
    // Read after the holds, so that no key is missing from both.
    const stock = existing(await loadStockFor(this.streams.repository, id, holds));
    const now = this.clock.now();
    const events: HoldEvent[] = [];
    const apply = (more: HoldEvent[]): void => {
      events.push(...more);
      holds = more.reduce((state, event) => STOCK_HOLDS_FOLD.evolve(state, event), holds);
    };
    const isShort = (): boolean =>
      existing(stock.quantity) - [holdId, paymentIntentId].reduce(withoutHold, holds).units <
      quantity;

    apply(releaseTakenUnits(holds, stock));
    while (isShort()) {
      const due = [...dueHolds(holds, now).take(REVIEWED_AT_ONCE)];
      if (due.length === 0) {
        // A paid item fails on this answer, and only an append proves that the reads were not stale.
        const proof: HoldEvent = { type: 'StockHoldsEnded', paymentIntentIds: [] };
        await this.holds.append(id, before, events.length > 0 ? events : [proof]);
        return false;
      }
      const reviews = due.map(async (hold) =>
        reviewPoolHold(hold, await this.payments.find(hold.paymentIntentId), now),
      );
      apply(await Promise.all(reviews));
    }
    const times = { heldAt: timestamp(now), expiresAt: timestamp(now + RESERVED_FOR_MS) };
    await this.holds.append(id, before, [
      ...events,
      { type: 'StockHoldsEnded', paymentIntentIds: [paymentIntentId] },
      { type: 'StockHeld', paymentIntentId: holdId, quantity, callers: [], ...times },
    ]);
    return true;
  }

  /** A hold that is left behind lapses, so a failure here fails nothing else. */
  private async release(id: string, { holdId }: Reservation): Promise<void> {
    await this.holds
      .execute(id, () => [{ type: 'StockHoldsEnded', paymentIntentIds: [holdId] }])
      .catch(() => undefined);
  }
}
