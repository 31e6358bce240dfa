import { Injectable } from '@nestjs/common';
import type { EventIn } from '#libs/contracts';
import { isId, notFound, type Scope } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

export const FUNDS_HOLDERS = ['merchant', 'operator'] as const;

export type FundsHolder = (typeof FUNDS_HOLDERS)[number];

/** What the operator has set for a merchant. They apply in live mode. */
export interface Terms {
  fundsHeldBy: FundsHolder;
}

export const DEFAULT_TERMS: Terms = { fundsHeldBy: 'merchant' };

export function evolveTerms(terms: Terms = DEFAULT_TERMS, event: EventIn<'merchant'>): Terms {
  if (event.type !== 'MerchantTermsChanged') return terms;
  return { fundsHeldBy: (event.fundsHeldBy as FundsHolder | undefined) ?? terms.fundsHeldBy };
}

/** Who holds a payment's money. Payments of release 0.1.0 do not say. */
export function fundsHolderOf(payment: { livemode: boolean; fundsHeldBy?: string }): FundsHolder {
  if (!payment.livemode) return 'operator';
  return (payment.fundsHeldBy as FundsHolder | undefined) ?? 'merchant';
}

/** Merchants' terms, read from the streams that gateway writes. */
@Injectable()
export class MerchantTerms {
  private readonly terms: StreamReader<Terms>;

  constructor(journal: Journal) {
    this.terms = journal.reader({ category: 'merchant', evolve: evolveTerms });
  }

  /** For an id that the operator gave. */
  async liveScopeOf(merchantId: string): Promise<Scope> {
    const exists = isId('m', merchantId) && (await this.terms.load(merchantId));
    if (!exists) throw notFound('merchant', merchantId);
    return { merchantId, livemode: true };
  }

  /** Who would hold the money of a payment made now. */
  async fundsHeldBy({ merchantId, livemode }: Scope): Promise<FundsHolder> {
    const terms = livemode ? await this.terms.load(merchantId) : undefined;
    return fundsHolderOf({ livemode, ...terms });
  }
}
