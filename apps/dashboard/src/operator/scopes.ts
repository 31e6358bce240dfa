import { useCaller } from '../api/hooks.js';

export type OperatorScope = `${string}:${'read' | 'write'}`;

/** Tells whether the operator holds a scope. */
export function useScopes(): (scope: OperatorScope) => boolean {
  const { permissions = [] } = useCaller() as { permissions?: string[] };
  return (scope) =>
    ['*', scope, scope.replace(/:read$/, ':write')].some((held) => permissions.includes(held));
}
