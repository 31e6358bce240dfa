import { createContext, type ReactNode, use } from 'react';
import type { Permission } from '#libs/permissions';
import { useCan } from '../api/hooks.js';

/** What the buttons and forms within it need, unless one says otherwise. */
export const ChangesNeed = createContext<Permission | undefined>(undefined);

export function useCanChange(needs?: Permission): boolean {
  return useCan(needs ?? use(ChangesNeed));
}

export function IfAllowed({
  needs,
  children,
}: {
  needs: Permission;
  children: ReactNode;
}): ReactNode {
  return useCan(needs) && children;
}
