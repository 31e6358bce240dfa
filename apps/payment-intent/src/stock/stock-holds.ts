import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  blocksOf,
  demandsOf,
  dueHolds,
  type HoldEvent,
  type Holds,
  isPoolStock,
  NO_HOLDS,
  type Payment,
  type Promised,
  releaseTakenUnits,
  reviewHold,
  reviewPoolHold,
  STOCK_FOLD,
  STOCK_HOLDS_FOLD,
} from '#libs/contracts';
import { loadStockFor, type StockSource } from '#libs/domain/fulfillment';
import { Clock, KeyedMutex, Logger, messageOf, Refusal, type Scope } from '#libs/kernel';
import { Journal, type Repository, retryOnConflict } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Payments } from '../payments/payments.js';
import { pseudonymOf } from './callers.js';
import {
  type Demand,
  hold,
  outOfStock,
  refusalOf,
  release,
  REVIEWED,
  rollBack,
} from './holds.decider.js';

export type HoldRequest = Pick<Demand, 'paymentIntentId' | 'expiresAt' | 'callers' | 'replacedId'>;

export interface HeldStock {
  /** False if all of it is infinite, so that nothing is held. */
  isLimited: boolean;
  /** Only for a payment that is certain not to be stored. Never rejects. */
  rollBack(): Promise<void>;
}

/** Keeps a service from taking more payments than it has stock for. */
@Injectable()
export class StockHolds {
  private readonly holds: Repository<Holds, HoldEvent>;
  private readonly stocks: StockSource;
  private readonly mutex = new KeyedMutex();

  constructor(
    journal: Journal,
    private readonly payments: Payments,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.holds = journal.repository(STOCK_HOLDS_FOLD);
    this.stocks = journal.repository(STOCK_FOLD);
  }

  /** Holds all of the promised items, or none. */
  async hold(sale: Scope & Promised, request: HoldRequest): Promise<HeldStock> {
    const held: { id: string; demand: Demand; isInDoubt: boolean }[] = [];
    const rollBackAll = async (): Promise<void> => {
      for (const { id, demand, isInDoubt } of held.splice(0)) {
        await this.tryEnding(id, (holds) => rollBack(holds, demand, isInDoubt));
      }
    };
    for (const [id, wanted] of demandsOf(sale, blocksOf(sale))) {
      const callers = request.callers.map((caller) => pseudonymOf(caller, id, this.keyring));
      const demand = { ...request, ...wanted, callers, attemptId: randomUUID() };
      try {
        if (await this.isInfinite(id)) continue;
        const isHeld = await this.mutex.run(id, () =>
          retryOnConflict(() => this.holdOne(sale, id, demand)),
        );
        if (isHeld) held.push({ id, demand, isInDoubt: false });
      } catch (error) {
        if (!(error instanceof Refusal)) held.push({ id, demand, isInDoubt: true });
        await rollBackAll();
        throw error;
      }
    }
    return { isLimited: held.length > 0, rollBack: rollBackAll };
  }

  /** Frees the units of a payment that has ended unpaid. Never rejects. */
  async releaseIfOver(payment: Payment): Promise<void> {
    const { paymentIntentId, status } = payment;
    if (status === 'pending' || status === 'succeeded') return;
    for (const id of demandsOf(payment, blocksOf(payment)).keys()) {
      await this.tryEnding(id, (holds) => release(holds, paymentIntentId));
    }
  }

  /** Most products have no limit, and then the holds need not be read. */
  private async isInfinite(id: string): Promise<boolean> {
    if (isPoolStock(id)) return false;
    const known = this.stocks.cached(id)?.quantity ?? (await this.stocks.load(id))?.quantity;
    return known === undefined;
  }

  /** Resolves false if the stock is infinite. */
  private async holdOne(owner: Scope, id: string, demand: Demand): Promise<boolean> {
    const before = await this.holds.loadStream(id);
    const stored = before.state ?? NO_HOLDS;
    // Read after the holds, so that no unit is missing from both.
    const stock = await loadStockFor(this.stocks, id, stored);
    if (!stock && isPoolStock(id)) throw outOfStock(demand);
    if (stock?.quantity === undefined) return false;
    const now = this.clock.now();
    const events = releaseTakenUnits(stored, stock);
    const latest = (): Holds =>
      events.reduce((holds, event) => STOCK_HOLDS_FOLD.evolve(holds, event), stored);

    const afterTakings = latest();
    const isShort = refusalOf(afterTakings, demand, stock.quantity) !== undefined;
    const due = dueHolds(afterTakings, now).take(
      isShort ? REVIEWED.beforeRefusing : REVIEWED.usually,
    );
    const review = isPoolStock(id) ? reviewPoolHold : reviewHold;
    const reviews = due.map(async (one) =>
      review(one, await this.payments.find(owner, one.paymentIntentId), now),
    );
    events.push(...(await Promise.all(reviews)));

    const holds = latest();
    const refusal = refusalOf(holds, demand, stock.quantity);
    // The reviews are stored even on a refusal, so that the next request need not repeat them.
    await this.holds.append(
      id,
      before,
      refusal ? events : [...events, ...hold(holds, demand, now)],
    );
    if (refusal) throw refusal;
    return true;
  }

  /** A hold that is left behind ends when it is due, so a failure here fails nothing else. */
  private async tryEnding(id: string, decide: (holds: Holds) => HoldEvent[]): Promise<void> {
    try {
      await this.mutex.run(id, () => this.holds.execute(id, (holds = NO_HOLDS) => decide(holds)));
    } catch (error) {
      this.logger.warn({ stock: id, cause: messageOf(error) }, 'a stock hold was left to lapse');
    }
  }
}
