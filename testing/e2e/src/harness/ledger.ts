import Big from 'big.js';
import { expect } from 'vitest';
import type { Api } from './api.js';

export const balanceOf = async (api: Api) =>
  (await api.ok('GET', '/v1/reconciliation/balance')).balances[0];

export const entriesOf = async (api: Api): Promise<any[]> =>
  (await api.ok('GET', '/v1/reconciliation/ledger?limit=100')).data;

/** As an auditor would, for books in one currency. Resolves with the operator's `channel_funds`. */
export async function expectLedgerToAddUp(api: Api, entries?: any[]) {
  const lines = (entries ?? (await entriesOf(api))).flatMap((entry) => entry.lines);
  const net = (account?: string) =>
    lines
      .filter((line) => line.account === (account ?? line.account))
      .reduce((sum, { debit, credit }) => sum.plus(debit).minus(credit), new Big(0));
  const { available, pending, fees_owed = 0 } = await balanceOf(api);
  const differences = [
    net(),
    net('merchant_balance').plus(available).plus(pending),
    net('fees_receivable').minus(fees_owed),
  ];
  expect(differences.map((difference) => difference.abs().toNumber())).toEqual([0, 0, 0]);
  return net('channel_funds').toNumber();
}
