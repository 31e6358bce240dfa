import type { ReactNode } from 'react';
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
      <Reports />
      <Bills />
    </Page>
  );
}
