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
import { hasUnitsFor, returnUnits, takeUnits, type UnitsRequest } from './stock.decider.js';
import { STOCK_LEVELS } from './stock.projection.js';

@Injectable()
export class Stocks {
  readonly list: Projector<StockLevel, StockEvent>;
  private readonly repository: Repository<Stock, StockEvent>;
  private readonly holds: StreamReader<Holds>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(STOCK_FOLD);
    this.holds = journal.reader(STOCK_HOLDS_FOLD);
    this.list = workers.readModel(STOCK_LEVELS);
  }

  async set(owner: Scope, product: Product, quantity: number | undefined): Promise<StockLevel> {
    const setAt = timestamp(this.clock.now());
    const event = { type: 'StockSet', ...scopeOf(owner), ...product, quantity, setAt } as const;
    return existing(await this.repository.execute(stockId(owner, product), () => [event]));
  }

  /** Resolves false if there is too little. Taking twice for one call takes once. */
  async takeUnits(owner: Scope, product: Product, request: UnitsRequest): Promise<boolean> {
    const id = stockId(owner, product);
    const holds = await this.holds.load(id);
    const after = await this.repository.execute(id, (stock) =>
      takeUnits(stock, request, this.clock.now(), holds),
    );
    return hasUnitsFor(after, request.callId);
  }

  async returnUnits(owner: Scope, product: Product, callId: string): Promise<void> {
    await this.repository.execute(stockId(owner, product), (stock) =>
      returnUnits(stock, callId, this.clock.now()),
    );
  }
}
