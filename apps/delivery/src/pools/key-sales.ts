import { Injectable } from '@nestjs/common';
import { type EventOf, type KeyPool, lastEventOf } from '#libs/contracts';
import { Clock, existing, KeyedMutex } from '#libs/kernel';
import { Journal, type Repository, retryOnConflict } from '#libs/runtime/event-sourcing';
import { FreeKeys } from './free-keys.js';
import { poolIn, PoolStreams, streamIdOf } from './pool-streams.js';
import { type Claim, sell } from './pool.decider.js';

/** What is looked for is nearly always among the first few events. */
const PAGE_EVENTS = { first: 8, most: 256 };

export type Sale = EventOf<'PoolKeysSold'>;
type Claimed = EventOf<'PoolKeysClaimed'>;

/**
 * One append to the pool's stream both counts a sale and names its keys. A claim's own stream says
 * from which revision on that event can be, so no repeat of the claim reads the pool's history.
 */
@Injectable()
export class KeySales {
  private readonly claims: Repository<Claimed, Claimed>;
  private readonly mutex = new KeyedMutex();

  constructor(
    journal: Journal,
    private readonly streams: PoolStreams,
    private readonly freeKeys: FreeKeys,
    private readonly clock: Clock,
  ) {
    this.claims = journal.repository(lastEventOf('poolclaim'));
  }

  /**
   * The claim's one sale, however often it is asked for. Undefined if too few keys are free.
   * `mayUseHold` is for a payment that was paid in time, whose hold nothing can end meanwhile.
   */
  async sell(pool: KeyPool, claim: Claim, mayUseHold: boolean): Promise<Sale | undefined> {
    const { claimId, paymentIntentId, quantity, replaces } = claim;
    const earlier = await this.ofClaim(pool, claimId);
    if (earlier) return earlier;
    if (mayUseHold && (await this.freeKeys.areHeldFor(pool, paymentIntentId))) {
      return this.take(pool, claim, paymentIntentId);
    }
    const own = replaces === undefined ? paymentIntentId : undefined;
    const reservation = { holdId: claimId, quantity, paymentIntentId: own };
    const take = (): Promise<Sale | undefined> => this.take(pool, claim, claimId);
    // A repeat of this claim may be what took the last keys.
    return (
      (await this.freeKeys.whileReserved(pool, reservation, take)) ?? this.ofClaim(pool, claimId)
    );
  }

  async ofClaim(pool: KeyPool, claimId: string): Promise<Sale | undefined> {
    const claimed = await this.claims.load(claimId);
    if (!claimed) return undefined;
    const id = streamIdOf(pool);
    const { revision } = await this.streams.repository.loadStream(id);
    return this.search(id, claimId, claimed.afterRevision, revision);
  }

  /** By bisection, since positions ascend along the stream. Undefined for a key that was never sold. */
  async ofPosition(pool: KeyPool, position: number): Promise<Sale | undefined> {
    const id = streamIdOf(pool);
    let [low, high] = [0, (await this.streams.repository.loadStream(id)).revision];
    while (low <= high) {
      const middle = Math.floor((low + high) / 2);
      const next = await this.salesIn(id, middle, high).next();
      if (next.done || position < existing(next.value.sale.positions[0])) high = middle - 1;
      else if (next.value.sale.positions.includes(position)) return next.value.sale;
      else low = next.value.revision + 1;
    }
    return undefined;
  }

  private async take(pool: KeyPool, claim: Claim, holdId: string): Promise<Sale | undefined> {
    const { repository } = this.streams;
    const id = streamIdOf(pool);
    // Read before the claim is made, so that any sale for the claim comes later.
    const { revision: afterRevision } = await repository.loadStream(id);
    const claimed = await this.claims.execute(claim.claimId, (known) =>
      known ? [] : [{ type: 'PoolKeysClaimed', afterRevision }],
    );
    let searchedTo = existing(claimed).afterRevision;
    const attempt = async (): Promise<Sale | undefined> => {
      const before = await repository.loadStream(id);
      const earlier = await this.search(id, claim.claimId, searchedTo, before.revision);
      if (earlier) return earlier;
      searchedTo = before.revision;
      const latest = poolIn(before.state);
      const events = sell(latest, claim, holdId, this.clock.now());
      await repository.append(id, before, this.streams.announce(latest, events));
      return events.find((event) => event.type === 'PoolKeysSold');
    };
    return this.mutex.run(id, () => retryOnConflict(attempt));
  }

  private async search(
    id: string,
    claimId: string,
    afterRevision: number,
    lastRevision: number,
  ): Promise<Sale | undefined> {
    for await (const { sale } of this.salesIn(id, afterRevision + 1, lastRevision)) {
      if (sale.claimId === claimId) return sale;
    }
    return undefined;
  }

  private async *salesIn(
    id: string,
    first: number,
    last: number,
  ): AsyncGenerator<{ sale: Sale; revision: number }, void> {
    let revision = first;
    for (
      let size = PAGE_EVENTS.first;
      revision <= last;
      size = Math.min(2 * size, PAGE_EVENTS.most)
    ) {
      const count = Math.min(size, last + 1 - revision);
      for (const event of await this.streams.repository.read(id, revision, count)) {
        if (event.type === 'PoolKeysSold') yield { sale: event, revision };
        revision++;
      }
    }
  }
}
