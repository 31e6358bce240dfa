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
): Content {
  const time = (at: string): string => formatTime(at, words);
  const plan = (of: { planName: string; amount: Money; interval: string }): Row[] => [
    [words.plan, of.planName],
    [words.price, `${describeMoney(of.amount)} ${intervals[of.interval] ?? of.interval}`],
  ];
  switch (facts.kind) {
    case 'receipt': {
      const { receipt } = words;
      return {
        ...receipt,
        ...(facts.delivers && { text: receipt.textWithGoods, action: receipt.actionWithGoods }),
        rows: [
          [words.item, facts.description],
          [words.amount, describeMoney(facts.amount)],
          [words.charged, facts.charged && describeMoney(facts.charged)],
          [words.paidAt, time(facts.paidAt)],
        ],
      };
    }
    case 'refund':
      return {
        ...words.refund,
        ...(!facts.isFull && { title: words.refund.titleOfPart }),
        rows: [
          [words.item, facts.description],
          [words.amount, describeMoney(facts.amount)],
          [words.returned, facts.charged && describeMoney(facts.charged)],
        ],
      };
    case 'reissue':
      return { ...words.reissue, rows: [[words.file, facts.filename]] };
    case 'edition':
      return { ...words.edition, note: facts.note, rows: [[words.file, facts.filename]] };
    case 'trial':
      return { ...words.trial, rows: [...plan(facts), [words.trialEnds, time(facts.endsAt)]] };
    case 'renewal_coming':
      return { ...words.renewalComing, rows: [...plan(facts), [words.dueAt, time(facts.dueAt)]] };
    case 'renewal_due':
      return { ...words.renewalDue, rows: [...plan(facts), [words.payBy, time(facts.payBy)]] };
    case 'subscription':
      return { ...words.subscription, rows: [[words.plan, facts.planName]] };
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
  return format.format(new Date(at));
}
