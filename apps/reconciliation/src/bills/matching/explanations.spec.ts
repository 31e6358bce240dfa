import { expect, it } from 'vitest';
import { explain } from './explanations.js';
import { FINDING_KINDS } from './findings.js';

const explained = (kind, row: object, entry?: object, paymentIntentId?: string) =>
  explain({ kind, row, entry, paymentIntentId } as any);

it('gives each kind of payment and refund a meaning of its own, and advice', () => {
  const all = FINDING_KINDS.flatMap((kind) =>
    ['payment', 'refund'].map((type) => explained(kind, { type })),
  );
  expect(new Set(all.map(({ meaning }) => meaning)).size).toBe(2 * FINDING_KINDS.length);
  for (const { meaning, advice } of all)
    expect(`${meaning} ${advice}`).toMatch(/^[^_]+\. [^_]+\.$/);
});

it('advises returning money only if a repeated order has another transaction', () => {
  const repeated = (transactionId?: string) =>
    explained('duplicate', { type: 'payment', transactionId }, { transactionId: 'T1' }).advice;
  expect(repeated('T2')).toMatch(/^Return this transaction/);
  expect([repeated('T1'), repeated()].join()).not.toMatch(/return/i);
});

it('warns against a second refund when the channel has made the first', () => {
  const refund = { type: 'refund' };
  for (const { advice } of [
    explained('status_differs', refund, { status: 'failed' }),
    explained('status_differs', refund, { status: 'pending' }),
    explained('missing_in_gateway', refund, undefined, 'pi_1'),
  ])
    expect(advice).toMatch(/^Do not refund it again/);
});
