import type { MailFacts } from '#libs/contracts';
import { describeMoney, type Money } from '#libs/money';
import type { MailWording } from './english.js';

/** A row with no value is left out. */
export type Row = [label: string, value: string | undefined];

/** What sets one kind of mail apart from the others. */
export interface Content {
  subject: (seller: string) => string;
  title: string;
  text: string;
  /** The label of the link. */
  action: string;
  rows: Row[];
  /** The seller's own words. */
  note?: string;
}

/** `intervals` has the words for each billing interval, such as "per month". */
export function contentOf(
  facts: MailFacts,
  words: MailWording,
  intervals: Partial<Record<string, string>>,
  serviceName?: string,
): Content {
  const time = (at: string): string => formatTime(at, words);
  const item: Row = [words.item, serviceName];
  const plan = (of: { planName: string; amount: Money; interval: string }): Row[] => [
    item,
    [words.plan, of.planName],
    [words.price, `${describeMoney(of.amount)} ${intervals[of.interval] ?? of.interval}`],
  ];
  switch (facts.kind) {
    case 'receipt': {
      const { quantity, discount, amount } = facts;
      const receipt = amount.value === 0 ? { ...words.receipt, ...words.freeCopy } : words.receipt;
      const money = (value: number): string => describeMoney({ ...amount, value });
      return {
        ...receipt,
        ...(facts.delivers && { text: receipt.textWithGoods, action: receipt.actionWithGoods }),
        rows: [
          [words.item, facts.description ?? serviceName],
          [words.quantity, quantity?.toString()],
          [words.subtotal, discount && money(amount.value + discount.value)],
          [words.discount, discount && `−${money(discount.value)} (${discount.code})`],
          [words.amount, money(amount.value)],
          [words.charged, facts.charged && describeMoney(facts.charged)],
          [amount.value === 0 ? words.orderedAt : words.paidAt, time(facts.paidAt)],
        ],
      };
    }
    case 'refund':
      return {
        ...words.refund,
        ...(!facts.isFull && { title: words.refund.titleOfPart }),
        rows: [
          [words.item, facts.description ?? serviceName],
          [words.amount, describeMoney(facts.amount)],
          [words.returned, facts.charged && describeMoney(facts.charged)],
        ],
      };
    case 'reissue':
      return { ...words.reissue, rows: [item, [words.file, facts.filename]] };
    case 'key_replaced':
      return { ...words.keyReplaced, rows: [item] };
    case 'edition':
      return { ...words.edition, note: facts.note, rows: [item, [words.file, facts.filename]] };
    case 'trial':
      return { ...words.trial, rows: [...plan(facts), [words.trialEnds, time(facts.endsAt)]] };
    case 'renewal_coming':
      return {
        ...(facts.endsTrial ? words.trialEnding : words.renewalComing),
        rows: [
          ...plan(facts),
          [facts.endsTrial ? words.trialEnds : words.dueAt, time(facts.dueAt)],
        ],
      };
    case 'renewal_due':
      return {
        ...(facts.endsTrial ? words.trialEnded : words.renewalDue),
        rows: [...plan(facts), [words.payBy, time(facts.payBy)]],
      };
    case 'subscription':
      return {
        ...(facts.paidUntil ? words.extended : words.subscription),
        rows: [
          item,
          [words.plan, facts.planName],
          [words.paidUntil, facts.paidUntil && time(facts.paidUntil)],
        ],
      };
    case 'purchases':
      return { ...words.purchases, rows: [[words.expiresAt, time(facts.expiresAt)]] };
  }
}

const formats = new Map<MailWording, Intl.DateTimeFormat>();

function formatTime(at: string, words: MailWording): string {
  const format =
    formats.get(words) ??
    new Intl.DateTimeFormat(words.locale, {
      day: 'numeric',
      month: 'long',
      year: 'numeric',
      hour: '2-digit',
      minute: '2-digit',
      timeZone: words.timeZone,
      timeZoneName: 'short',
    });
  formats.set(words, format);
  // Chinese would have the zone between the date and the time, where it reads as part of the time.
  const parts = format.formatToParts(new Date(at));
  const zone = parts.find(({ type }) => type === 'timeZoneName');
  const ordered = [...parts.filter((part) => part !== zone), { value: ' ' }, zone];
  return ordered
    .map((part) => part?.value)
    .join('')
    .replace(/ +/g, ' ');
}
