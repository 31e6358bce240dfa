import type { Exchange } from './answers.js';
import type { StoredRecord } from './stored-installation.js';

/** A recorded answer that was wrong. All that `correct` leaves alone still has to match. */
interface Correction {
  reason: string;
  /** The recorded request's path, and the mode of its key if several have that path. */
  path: string;
  mode?: keyof typeof KEY_PREFIXES;
  correct(answer: Exchange['answer']): void;
}

const KEY_PREFIXES = { live: 'Bearer sk_liv_', test: 'Bearer sk_test_' };

/** By the merchant of the stored installation, which tells the releases apart. */
const CORRECTIONS: Record<string, Correction[]> = {
  // Release 0.1.0
  m_01MAFW9HBJY210EJ2WMMGGHCMM: [
    {
      reason:
        "three live sales landed in the merchant's own account, and were shown as withdrawable",
      path: '/v1/reconciliation/balance',
      mode: 'live',
      correct({ body }) {
        Object.assign(body.balances[0], { available: 0, pending: 0, fees_owed: 8.91 });
      },
    },
    {
      reason: 'one new entry takes those sales out of the balance, and the earlier entries stay',
      path: '/v1/reconciliation/ledger?limit=100',
      mode: 'live',
      correct({ body }) {
        body.pagination.total++;
        body.data.unshift({
          type: 'correction',
          currency: 'USD',
          lines: [
            { account: 'merchant_balance', debit: 288.09, credit: 0 },
            { account: 'fees_receivable', debit: 8.91, credit: 0 },
            { account: 'channel_funds', debit: 0, credit: 297 },
          ],
        });
      },
    },
  ],
};

/** The record, with the right answers in place of its wrong ones. */
export function corrected(stored: StoredRecord): StoredRecord {
  const record = structuredClone(stored);
  for (const correction of CORRECTIONS[record.merchantId] ?? []) {
    const { path, mode, reason } = correction;
    const wrong = [...record.reads, ...record.uses].filter(
      (exchange) =>
        exchange.path === path &&
        (!mode || exchange.headers?.authorization?.startsWith(KEY_PREFIXES[mode])),
    );
    if (wrong.length === 0) throw new Error(`No recorded answer fits the correction: ${reason}`);
    for (const { answer } of wrong) correction.correct(answer);
  }
  return record;
}
