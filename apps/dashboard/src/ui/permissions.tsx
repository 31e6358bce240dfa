import { createContext, type ReactNode, use } from 'react';
import type { Permission } from '#libs/permissions';
import { AccountContext, useCan } from '../api/hooks.js';
import { WORDS } from './wording.js';

/** What the buttons and forms within it need, unless one says otherwise. */
export const ChangesNeed = createContext<Permission | undefined>(undefined);

export function useCanChange(needs?: Permission): boolean {
  return useCan(needs ?? use(ChangesNeed));
}

/** Why the account's status rules out a change. Signing out and one's own security need no permission, and go on. */
export function useStatusRefusal(needs?: Permission, whileSuspended = false): string | undefined {
  const status = use(AccountContext)?.merchant.status ?? 'active';
  const isChange = (needs ?? use(ChangesNeed))?.endsWith(':write');
  return status !== 'active' && isChange && !whileSuspended
    ? WORDS.refusedWhile[status]
    : undefined;
}

export function IfAllowed({
  needs,
  children,
}: {
  needs: Permission;
  children: ReactNode;
}): ReactNode {
  const refusal = useStatusRefusal(needs);
  return useCan(needs) && !refusal && children;
}
