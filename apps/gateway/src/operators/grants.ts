import type { OperatorGrant } from '#libs/runtime/settings';
import type { Person } from './session.decider.js';

/** The scopes of every grant that names the person or one of their groups. None for a stranger. */
export function scopesOf({ email, groups }: Person, grants: OperatorGrant[]): string[] {
  const own = grants.filter((grant) =>
    grant.group === undefined ? grant.email === email : groups.includes(grant.group),
  );
  return [...new Set(own.flatMap(({ scopes }) => scopes))];
}
