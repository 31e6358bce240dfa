import { Injectable } from '@nestjs/common';
import {
  type Holds,
  type Product,
  type Stock,
  STOCK_FOLD,
  STOCK_HOLDS_FOLD,
  type StockEvent,
  stockId,
  type StockLevel,
} from '#libs/contracts';
import { Clock, existing, type Scope, scopeOf, timestamp } from '#libs/kernel';
import {
  Journal,
  type Projector,
  type Repository,
  type StreamReader,
  Workers,
} from '#libs/runtime/event-sourcing';
import { giveBack, isProvidedFor, take, type Taking } from './stock.decider.js';
import { STOCK_LEVELS } from './stock.projection.js';

@Injectable()
export class Stockroom {
  readonly list: Projector<StockLevel, StockEvent>;
  private readonly stocks: Repository<Stock, StockEvent>;
  private readonly holds: StreamReader<Holds>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly clock: Clock,
  ) {
    this.stocks = journal.repository(STOCK_FOLD);
    this.holds = journal.reader(STOCK_HOLDS_FOLD);
    this.list = workers.readModel(STOCK_LEVELS);
  }

  async set(owner: Scope, product: Product, quantity: number | undefined): Promise<StockLevel> {
    const setAt = timestamp(this.clock.now());
    const event = { type: 'StockSet', ...scopeOf(owner), ...product, quantity, setAt } as const;
    return existing(await this.stocks.execute(stockId(owner, product), () => [event]));
  }

  /** Resolves false if there is too little. Taking twice for one call takes once. */
  async take(owner: Scope, product: Product, taking: Taking): Promise<boolean> {
    const id = stockId(owner, product);
    const holds = await this.holds.load(id);
    const after = await this.stocks.execute(id, (stock) =>
      take(stock, taking, this.clock.now(), holds),
    );
    return isProvidedFor(after, taking.callId);
  }

  async giveBack(owner: Scope, product: Product, callId: string): Promise<void> {
    await this.stocks.execute(stockId(owner, product), (stock) =>
      giveBack(stock, callId, this.clock.now()),
    );
  }
}
