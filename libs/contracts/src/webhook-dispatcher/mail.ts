import type { Money } from '#libs/money';
import type { MerchantStatus } from '../gateway/merchant-status.js';
import type { TermsInEffect } from '../gateway/terms.js';
import type { MerchantProblemKind } from '../platform/problems.js';

interface Plan {
  planName: string;
  amount: Money;
  interval: string;
}

/** What a mail says. `url` is a page that spends nothing by being opened. */
export type MailFacts = { url: string } & (
  | {
      kind: 'receipt';
      description?: string;
      quantity?: number;
      /** Minor units. `amount` is what is left after it. */
      discount?: { code: string; value: number };
      amount: Money;
      charged?: Money;
      paidAt: string;
      /** The gateway delivers the goods, so the page has them. */
      delivers: boolean;
    }
  | { kind: 'reissue'; filename?: string }
  | { kind: 'key_replaced' }
  | { kind: 'edition'; filename?: string; note?: string }
  | { kind: 'refund'; description?: string; amount: Money; charged?: Money; isFull: boolean }
  | ({ kind: 'trial'; endsAt: string } & Plan)
  | ({ kind: 'renewal_coming'; dueAt: string; endsTrial?: boolean } & Plan)
  | ({ kind: 'renewal_due'; payBy: string; endsTrial?: boolean } & Plan)
  /** The way to a subscription that the address has or had, for someone who asked for another. */
  | {
      kind: 'subscription';
      planName: string;
      /** Set if they paid, which extended it. */
      paidUntil?: string;
    }
  | { kind: 'purchases'; expiresAt: string }
);

/** The JSON in a `MailRequested`. */
export type MailBody = MailFacts & { to: string; locale?: string };

export const MAIL_KINDS = [
  'receipt',
  'reissue',
  'key_replaced',
  'edition',
  'refund',
  'trial',
  'renewal_coming',
  'renewal_due',
  'subscription',
  'purchases',
] as const satisfies MailFacts['kind'][];

/** The JSON in a `MailRequested` for the merchant, whose address is looked up when it is sent. */
export type MerchantMailFacts = { url: string } & (
  | { kind: 'hand_over'; problem: MerchantProblemKind; count: number; example: string }
  | { kind: 'low_stock'; poolName: string; available: number; threshold: number }
  | { kind: 'terms'; before: TermsInEffect; after: TermsInEffect }
  | { kind: 'account_status'; status: MerchantStatus; reason?: string }
  /** With no `reason`, it has been restored. */
  | { kind: 'takedown'; object: 'service' | 'file'; name: string; reason?: string }
);

/** `to` is empty if the merchant has no address. */
export type MerchantMailBody = MerchantMailFacts & { to: string };

export const MERCHANT_MAIL_KINDS = [
  'low_stock',
  'terms',
  'hand_over',
  'account_status',
  'takedown',
] as const satisfies MerchantMailFacts['kind'][];

export function isMerchantMail(body: MailBody | MerchantMailBody): body is MerchantMailBody {
  return MERCHANT_MAIL_KINDS.some((kind) => kind === body.kind);
}
