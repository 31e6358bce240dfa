import { Injectable } from '@nestjs/common';
import { type Accounts, activeAccount, ChannelDirectory, definitionOf } from '#libs/channels';
import type { Charge, FieldsOf } from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import { entryOf, Refusal, type Scope } from '#libs/kernel';
import { convert, describeMoney, type Money, sandboxRate } from '#libs/money';
import { LiveRates } from './live-rates.js';
import type { ServiceTerms } from './service-directory.js';
import { SettlementPreferences } from './settlement-preferences.js';

/** What a payment made now would be charged and would settle at. */
export type Quote = Pick<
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
  constructor(
    private readonly rates: LiveRates,
    private readonly preferences: SettlementPreferences,
    private readonly channels: ChannelDirectory,
    private readonly goods: GoodsDirectory,
  ) {}

  for(owner: Scope): Quoter {
    return new Quoter(owner, this.rates, this.preferences, this.channels, this.goods);
  }
}

/** For one request: it reads each rate and setting once, however many prices it is asked about. */
export class Quoter {
  private readonly knownRates = new Map<string, Promise<string | undefined>>();
  private preferredCurrency?: Promise<string | undefined>;
  private accounts?: Promise<Accounts | undefined>;

  constructor(
    private readonly owner: Scope,
    private readonly rates: LiveRates,
    private readonly preferences: SettlementPreferences,
    private readonly channels: ChannelDirectory,
    private readonly goods: GoodsDirectory,
  ) {}

  /** No money is taken for goods that could not be delivered. */
  async goodsRefusal(service: Pick<ServiceTerms, 'fulfillment'>): Promise<Refusal | undefined> {
    const reason = await this.goods.obstacleTo(this.owner, service.fulfillment);
    if (!reason) return undefined;
    const cause = reason === 'damaged' ? 'is damaged' : 'has been deleted';
    const message = `Sales are paused because the stored file ${cause}. They resume once it is uploaded again.`;
    return new Refusal('goods_unavailable', message, { reason });
  }

  /** Rejects with a `Refusal` if a rate or the channel's account is missing, or it does not take that much. */
  async quote(seller: Seller, amount: Money, channel: string): Promise<Quote> {
    this.preferredCurrency ??= this.preferences.currency(this.owner);
    const settlementCurrency = (await this.preferredCurrency) ?? seller.settlementCurrency;
    const settlement = await this.exchange(amount, settlementCurrency, 'the settlement currency');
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
    return {
      charged: currency === amount.currency ? undefined : charge,
      settlementAmount: settlement.amount,
      settlementCurrency,
      settlementRate: settlement.rate,
    };
  }

  async isConnected(channel: string): Promise<boolean> {
    if (!this.owner.livemode) return true;
    this.accounts ??= this.channels.accountsOf(this.owner.merchantId);
    return activeAccount(await this.accounts, channel) !== undefined;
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
      const message = `amount.value is too large to be converted to ${currency}.`;
      throw new Refusal('invalid_request', message, { field: 'amount.value' });
    }
  }

  /** The sandbox has its fixed rates, and beyond them whatever live mode has. */
  private async rate(from: string, to: string): Promise<string | undefined> {
    const fixed = this.owner.livemode ? undefined : sandboxRate(from, to);
    return fixed ?? entryOf(this.knownRates, `${from} ${to}`, () => this.rates.rate(from, to));
  }
}
