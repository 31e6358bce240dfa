import type { ReactNode } from 'react';
import { Merchants } from '../merchants/merchants.js';
import type { OperatorScope } from '../scopes.js';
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

  { path: 'merchants', label: MENU.merchants, needs: 'merchants:read', Page: Merchants },

  // Money: `group: MENU.money`.

  // Access: `group: MENU.access`.
  { path: 'tokens', label: MENU.tokens, group: MENU.access, needs: 'tokens:read', Page: Tokens },
];
