import type { ReactNode } from 'react';
import { Activity } from '../activity/activity.js';
import { Merchants } from '../merchants/merchants.js';
import { Rates } from '../money/rates.js';
import { Withdrawals } from '../money/withdrawals.js';
import { Problems } from '../problems/problems.js';
import type { OperatorScope } from '../scopes.js';
import { Fees } from '../terms/fees.js';
import { Tokens } from '../tokens/tokens.js';
import { MENU } from './wording.js';

export interface ConsolePage {
  path: string;
  label: string;
  group?: string;
  needs: OperatorScope;
  Page: () => ReactNode;
}

/** The menu, in order. The console opens on the first page that the operator may see. */
export const PAGES: ConsolePage[] = [
  // What is stuck comes first.
  { path: 'problems', label: MENU.problems, needs: 'repairs:read', Page: Problems },

  { path: 'merchants', label: MENU.merchants, needs: 'merchants:read', Page: Merchants },

  {
    path: 'withdrawals',
    label: MENU.withdrawals,
    group: MENU.money,
    needs: 'money:read',
    Page: Withdrawals,
  },
  { path: 'fees', label: MENU.fees, group: MENU.money, needs: 'money:read', Page: Fees },
  { path: 'rates', label: MENU.rates, group: MENU.money, needs: 'money:read', Page: Rates },

  // Access: `group: MENU.access`.
  { path: 'tokens', label: MENU.tokens, group: MENU.access, needs: 'tokens:read', Page: Tokens },
  {
    path: 'activity',
    label: MENU.activity,
    group: MENU.access,
    needs: 'activity:read',
    Page: Activity,
  },
];
