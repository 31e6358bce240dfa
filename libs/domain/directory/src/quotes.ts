import { Injectable } from '@nestjs/common';
import { ChannelDirectory, definitionOf } from '#libs/channels';
import {
  activeAccount,
  type Books,
  BOOKS_FOLD,
  type ChannelAccount,
  type ChannelAccounts,
  type Charge,
  demandsOf,
  type FieldsOf,
  type Fulfillment,
  isOfUpload,
  isPoolStock,
  LIVE_RATES_ID,
  liveRate,
  RATES_FOLD,
  type RateTables,
  type ServiceTerms,
  type Stock,
  STOCK_FOLD,
  takenDown,
} from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import {
  Clock,
  entryOf,
  existing,
  invalidField,
  Refusal,
  type Scope,
  scopeKey,
} from '#libs/kernel';
import { convert, describeMoney, type Money, sandboxRate } from '#libs/money';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

/** What a payment made now would be charged and would settle at. */
type Quote = Pick<
  FieldsOf<'PaymentCreated'>,
  'charged' | 'settlementAmount' | 'settlementCurrency' | 'settlementRate'
>;

type Seller = Pick<ServiceTerms, 'acceptedChannels' | 'settlementCurrency'>;

export function channelNotConfigured(channel: string): Refusal {
  const message = `No live ${definitionOf(channel).title} account is connected. Connect one, or use test mode.`;
  return new Refusal('channel_not_configured', message, { channel });
}

/** The one place that says what can be paid, so that the sandbox and live mode agree. */
@Injectable()
export class Quotes {
  readonly rates: StreamReader<RateTables>;
  readonly books: StreamReader<Books>;
  readonly stocks: StreamReader<Stock>;

  constructor(
    journal: Journal,
    readonly channels: ChannelDirectory,
    readonly goods: GoodsDirectory,
    readonly clock: Clock,
  ) {
    this.rates = journal.reader(RATES_FOLD);
    this.books = journal.reader(BOOKS_FOLD);
    this.stocks = journal.reader(STOCK_FOLD);
  }

  for(owner: Scope): Quoter {
    return new Quoter(owner, this);
  }
}

/** For one request: it reads each stream once, however many prices it is asked about. */
export class Quoter {
  private rates?: Promise<RateTables | undefined>;
  private books?: Promise<Books | undefined>;
  private accounts?: Promise<ChannelAccounts | undefined>;
  private readonly stocks = new Map<string, Promise<Stock | undefined>>();
  private readonly files = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly owner: Scope,
    private readonly sources: Quotes,
  ) {}

  /** No money is taken for goods that could not be delivered. */
  async goodsRefusal(blocks: Fulfillment[]): Promise<Refusal | undefined> {
    const reasons = blocks
      .filter((block) => !block.sealedCallbackUrl)
      .map((block) =>
        entryOf(this.files, `${block.checksum}:${isOfUpload(block)}`, () =>
          this.sources.goods.unavailableReason(this.owner, block),
        ),
      );
    const reason = (await Promise.all(reasons)).find(Boolean);
    if (!reason) return this.poolRefusal(blocks);
    if (reason === 'taken_down') return takenDown('file');
    const cause = reason === 'damaged' ? 'is damaged' : 'has been deleted';
    const message = `Sales are paused because the stored file ${cause}. They resume once it is uploaded again.`;
    return new Refusal('goods_unavailable', message, { reason });
  }

  /** How many times those blocks could be sold, counting held units as unsold. */
  async timesInStock(blocks: Fulfillment[]): Promise<number> {
    let times = Infinity;
    for (const [id, { quantity }] of demandsOf(this.owner, blocks)) {
      const stock = await this.stock(id);
      const inStock = stock?.quantity ?? (isPoolStock(id) ? 0 : Infinity);
      times = Math.min(times, Math.floor(inStock / quantity));
    }
    return times;
  }

  /** Rejects with a `Refusal` if a rate or the channel's account is missing, or it does not take that much. */
  async quote(seller: Seller, amount: Money, channel: string): Promise<Quote> {
    const settlement = await this.settlement(seller, amount);
    return { charged: await this.charge(amount, channel), ...settlement };
  }

  /** For a payment whose payer chooses the channel. Rejects as the first does, if none can take it. */
  async forAnyChannel(seller: Seller, amount: Money): Promise<Quote> {
    const [first] = await this.payable(seller, amount);
    const quote =
      first?.quote ?? (await this.quote(seller, amount, existing(seller.acceptedChannels[0])));
    return { ...quote, charged: undefined };
  }

  /** The same for every channel. */
  private async settlement(seller: Seller, amount: Money): Promise<Omit<Quote, 'charged'>> {
    this.books ??= this.sources.books.load(scopeKey(this.owner));
    const preferred = (await this.books)?.preferences.preferredCurrency;
    const settlementCurrency = preferred ?? seller.settlementCurrency;
    const settlement = await this.exchange(amount, settlementCurrency, 'the settlement currency');
    return {
      settlementAmount: settlement.amount,
      settlementCurrency,
      settlementRate: settlement.rate,
    };
  }

  /** Undefined if the channel takes the amount's own currency. */
  async charge(amount: Money, channel: string): Promise<Charge | undefined> {
    if (!(await this.isConnected(channel))) throw channelNotConfigured(channel);
    const { title, currency, maxAmount } = definitionOf(channel);
    const charge = await this.exchange(amount, currency, `the currency of ${title}`);
    if (charge.amount < 1 || charge.amount > maxAmount) {
      const bound =
        charge.amount < 1
          ? `least ${describeMoney({ value: 1, currency })}`
          : `most ${describeMoney({ value: maxAmount, currency })}`;
      const message = `${title} takes at ${bound}, so ${describeMoney(amount)} cannot be paid with it.`;
      throw new Refusal('channel_refused', message, { channel, field: 'amount.value' });
    }
    return currency === amount.currency ? undefined : charge;
  }

  async isConnected(channel: string): Promise<boolean> {
    return !this.owner.livemode || (await this.accountAt(channel)) !== undefined;
  }

  /** The live account that takes new payments. Test mode has none. */
  async accountAt(channel: string): Promise<ChannelAccount | undefined> {
    if (!this.owner.livemode) return undefined;
    this.accounts ??= this.sources.channels.accountsOf(this.owner.merchantId);
    return activeAccount(await this.accounts, channel);
  }

  /** For each accepted channel that is connected, the quote or the reason why there is none. */
  async byChannel(seller: Seller, amount: Money): Promise<Map<string, Quote | Refusal>> {
    const outcomes = new Map<string, Quote | Refusal>();
    for (const channel of seller.acceptedChannels) {
      if (!(await this.isConnected(channel))) continue;
      const outcome = await this.quote(seller, amount, channel).catch((error: unknown) => {
        if (error instanceof Refusal) return error;
        throw error;
      });
      outcomes.set(channel, outcome);
    }
    return outcomes;
  }

  /** The accepted channels through which that amount can be paid now. */
  async payable(seller: Seller, amount: Money): Promise<{ channel: string; quote: Quote }[]> {
    return [...(await this.byChannel(seller, amount))].flatMap(([channel, quote]) =>
      quote instanceof Refusal ? [] : [{ channel, quote }],
    );
  }

  private stock(id: string): Promise<Stock | undefined> {
    return entryOf(this.stocks, id, () => this.sources.stocks.load(id));
  }

  private async poolRefusal(blocks: Fulfillment[]): Promise<Refusal | undefined> {
    for (const id of demandsOf(this.owner, blocks).keys().filter(isPoolStock)) {
      const pool = (await this.stock(id))?.pool;
      if (!pool?.damage || pool.deletedAt) continue;
      const message =
        'Sales are paused because the stored keys are damaged. They resume once the operator restores them.';
      return new Refusal('goods_unavailable', message, { reason: 'damaged', pool_id: pool.poolId });
    }
    return undefined;
  }

  private async exchange(amount: Money, currency: string, role: string): Promise<Charge> {
    const rate = await this.rate(amount.currency, currency);
    if (rate === undefined) {
      const source = this.owner.livemode
        ? 'The operator has published no current'
        : 'The sandbox has no';
      const message = `${source} rate from ${amount.currency} to ${currency}, ${role}.`;
      throw new Refusal('rate_unavailable', message, { field: 'amount.currency' });
    }
    try {
      return { amount: convert(amount, currency, rate).value, currency, rate };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw invalidField('amount.value', `is too large to be converted to ${currency}`);
    }
  }

  /** The sandbox has its fixed rates, and beyond them whatever live mode has. */
  private async rate(from: string, to: string): Promise<string | undefined> {
    if (from === to) return '1';
    const fixed = this.owner.livemode ? undefined : sandboxRate(from, to);
    if (fixed) return fixed;
    this.rates ??= this.sources.rates.load(LIVE_RATES_ID);
    return liveRate((await this.rates) ?? {}, from, to, this.sources.clock.now());
  }
}
