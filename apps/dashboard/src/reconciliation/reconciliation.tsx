import type { ReactNode } from 'react';
import { Page } from '../ui/page.js';
import { Balance, Withdrawals } from './balance.js';
import { Bills } from './bills.js';
import { Reports } from './reports.js';

export function Reconciliation(): ReactNode {
  return (
    <Page title="Reconciliation">
      <Balance />
      <Withdrawals />
      <Reports />
      <Bills />
    </Page>
  );
}
