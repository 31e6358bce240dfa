import type { Books, FieldsOf, Remittance } from '#libs/contracts';
import { minus, plus } from '#libs/money';
import type { Withdrawal } from '../withdrawals/withdrawal.state.js';
import type { LedgerRow } from './rows.js';

export const LEDGER_ACCOUNTS = [
  'channel_funds',
  'merchant_balance',
  'fee_revenue',
  'withdrawals_payable',
  'fees_receivable',
] as const;
export const ENTRY_TYPES = [
  'payment',
  'refund',
  'withdrawal_requested',
  'withdrawal_paid',
  'withdrawal_cancelled',
  'remittance',
  'correction',
] as const;

type Account = (typeof LEDGER_ACCOUNTS)[number];

/** Decimals of minor units. Neither side is negative, and at least one is zero. */
interface EntryLine {
  account: Account;
  debit: string;
  credit: string;
}

/** Its lines are in one currency, and their debits equal their credits. */
export interface Entry {
  type: (typeof ENTRY_TYPES)[number];
  /** The id of the payment, refund or withdrawal, or else of the merchant. */
  sourceId: string;
  paymentIntentId?: string;
  reference?: string;
  currency: string;
  lines: EntryLine[];
  postedAt: string;
}

export function entryOfRow(row: LedgerRow): Entry {
  return {
    type: row.refundId === undefined ? 'payment' : 'refund',
    sourceId: row.refundId ?? row.paymentIntentId,
    paymentIntentId: row.paymentIntentId,
    currency: row.settlementCurrency,
    lines: [...linesAgainstFee(row), credit('fee_revenue', row.fee)],
    postedAt: row.settledAt,
  };
}

/** A posted entry never changes, even a misbooked one: the correction entry reverses those. */
function linesAgainstFee(row: LedgerRow): EntryLine[] {
  if (row.isMisbooked) return heldLines(row.payout, row.fee);
  if (row.fundsHeldBy === 'operator') return heldLines(row.owedToMerchant, row.fee);
  return [debit('fees_receivable', row.fee)];
}

function heldLines(owedToMerchant: string, fee: string): EntryLine[] {
  return [
    debit('channel_funds', plus(owedToMerchant, fee)),
    credit('merchant_balance', owedToMerchant),
  ];
}

/** The entries that the books themselves record, newest first. */
export function entriesOfBooks({ correction, remittances = [] }: Books): Entry[] {
  return [
    ...(correction ? entriesOfCorrection(correction) : []),
    ...remittances.map(entryOfRemittance),
  ]
    .reverse()
    .sort((a, b) => Date.parse(b.postedAt) - Date.parse(a.postedAt));
}

export function entryOfRemittance(remittance: Remittance): Entry {
  const {
    merchantId: sourceId,
    amount,
    currency,
    settles,
    reference,
    recordedAt: postedAt,
  } = remittance;
  const debt = settles === 'fees' ? 'fees_receivable' : 'merchant_balance';
  const lines = [debit('channel_funds', amount), credit(debt, amount)];
  return { type: 'remittance', sourceId, reference, currency, lines, postedAt };
}

/** One for each currency whose payments were not all refunded. */
function entriesOfCorrection({
  merchantId,
  totals,
  correctedAt,
}: FieldsOf<'BalanceCorrected'>): Entry[] {
  const wrong = totals.filter(({ settlement }) => Number(settlement) !== 0);
  return wrong.map(({ currency, settlement, fees, payout }) => ({
    type: 'correction',
    sourceId: merchantId,
    currency,
    lines: [
      debit('merchant_balance', payout),
      debit('fees_receivable', fees),
      credit('channel_funds', settlement),
    ],
    postedAt: correctedAt,
  }));
}

export function entryOfWithdrawal(withdrawal: Withdrawal, step: string): Entry {
  const { withdrawalId: sourceId, amount, currency, createdAt, updatedAt } = withdrawal;
  const entry = (type: Entry['type'], from: Account, to: Account, postedAt: string): Entry => ({
    type,
    sourceId,
    currency,
    lines: [debit(from, amount), credit(to, amount)],
    postedAt,
  });
  switch (step) {
    case 'paid':
      return entry('withdrawal_paid', 'withdrawals_payable', 'channel_funds', updatedAt);
    case 'cancelled':
      return entry('withdrawal_cancelled', 'withdrawals_payable', 'merchant_balance', updatedAt);
    default:
      return entry('withdrawal_requested', 'merchant_balance', 'withdrawals_payable', createdAt);
  }
}

/** A negative amount goes to the other side. */
function debit(account: Account, amount: string | number): EntryLine {
  const signed = plus(amount, 0);
  return signed.startsWith('-')
    ? { account, debit: '0.00', credit: minus(0, signed) }
    : { account, debit: signed, credit: '0.00' };
}

function credit(account: Account, amount: string | number): EntryLine {
  return debit(account, minus(0, amount));
}
