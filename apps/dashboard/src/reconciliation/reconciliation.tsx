import type { ReactNode } from 'react';
import { Statements } from '../statements/statements.js';
import { Page } from '../ui/page.js';
import { Balance, Withdrawals } from './balance.js';
import { Bills } from './bills.js';
import { Reports } from './reports.js';
import { WORDS } from './wording.js';

export function Reconciliation(): ReactNode {
  return (
    <Page title={WORDS.title}>
      <Balance />
      <Withdrawals />
      <Statements path="/reconciliation/statements" />
      <Reports />
      <Bills />
    </Page>
  );
}
