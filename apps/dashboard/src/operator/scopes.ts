import { grants, type OperatorResource } from '#libs/permissions';
import { useCaller } from '../api/hooks.js';

export type OperatorScope = `${OperatorResource}:${'read' | 'write'}`;

/** `useCan`, for a list of pages or panels. */
export function useScopes(): (scope: OperatorScope) => boolean {
  const { permissions } = useCaller();
  return (scope) => grants(permissions, scope);
}
