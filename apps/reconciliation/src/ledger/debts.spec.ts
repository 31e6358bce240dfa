import Big from 'big.js';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { entriesOfBooks, entryOfRow } from './entries.js';
import { type LedgerRow, partOf, rowOf } from './rows.js';
import { LEDGER } from './ledger.projection.js';
import { RunningTotals } from './totals.js';

const AT = '2026-05-27T09:00:00Z';

/** A live sale. One without a holder is of release 0.1.0, as are those of its steps that are `isEarly`. */
const sale = fc.record({
  holder: fc.constantFrom('merchant', 'operator', undefined),
  feePercent: fc.constantFrom('0', '2.9', '100'),
  kept: fc.nat(1e6),
  isEarly: fc.boolean(),
  refunds: fc.array(
    fc.record({
      value: fc.integer({ min: 1, max: 999 }),
      byHand: fc.boolean(),
      isEarly: fc.boolean(),
    }),
    { maxLength: 4 },
  ),
});
type Sale = typeof sale extends fc.Arbitrary<infer Value> ? Value : never;

const sum = (values: (string | number)[]) =>
  values.reduce((total: Big, value) => total.plus(value), new Big(0)).toNumber() + 0;

function rowsOf({ holder, feePercent, kept, isEarly, refunds }: Sale): LedgerRow[] {
  const step = (early: boolean) => ({
    fundsHeldBy: holder ?? (early ? undefined : 'merchant'),
    succeededAt: AT,
  });
  const settlementAmount = kept + sum(refunds.map(({ value }) => value));
  const amounts = { amount: settlementAmount, settlementAmount, settlementCurrency: 'CNY' };
  const events: any[] = [
    { type: 'PaymentCreated', livemode: true, fundsHeldBy: holder, feePercent, ...amounts },
    { type: 'PaymentSucceeded', ...step(isEarly) },
    ...refunds.map(({ value, byHand, isEarly: early }, at) => ({
      type: 'RefundSucceeded',
      refundId: `re_${at}`,
      amount: value,
      settlementAmount: value,
      manualReference: byHand ? '' : undefined,
      ...step(isEarly && early),
    })),
  ];
  const payment = events.reduce((state, event) => LEDGER.fold.evolve(state, event), undefined);
  return payment.movements.map((movement: any) => rowOf(payment, partOf(movement)));
}

it("the corrected ledger has in the operator's account just what went there, and the debts of its rows", () => {
  const property = fc.property(fc.array(sale, { maxLength: 8 }), (sales) => {
    const rows = sales.flatMap(rowsOf);
    const early = new RunningTotals();
    early.add(rows.filter(({ isMisbooked }) => isMisbooked));
    const books: any = { correction: { totals: early.settlementTotals(), correctedAt: AT } };
    const lines = [...rows.map(entryOfRow), ...entriesOfBooks(books)].flatMap(
      (entry) => entry.lines,
    );
    const net = (name: string) =>
      sum(
        lines
          .filter(({ account }) => account === name)
          .flatMap(({ debit, credit }) => [debit, `-${credit}`]),
      );
    const held = sales
      .filter(({ holder }) => holder === 'operator')
      .flatMap(({ kept, refunds }) => [
        kept,
        ...refunds.map(({ byHand, value }) => (byHand ? value : 0)),
      ]);

    expect(net('channel_funds')).toBe(sum(held));
    expect(sum([net('merchant_balance'), ...rows.map((row) => row.owedToMerchant)])).toBe(0);
    expect(net('fees_receivable')).toBe(sum(rows.map((row) => row.owedToOperator)));
    expect(sum(lines.map(({ debit }) => debit))).toBe(sum(lines.map(({ credit }) => credit)));
  });
  fc.assert(property, { seed: 20260527, numRuns: 200 });
});
