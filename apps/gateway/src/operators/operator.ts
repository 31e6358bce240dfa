import { isId } from '#libs/kernel';
import type { Privileges } from '../keys/privileges.js';

/** Whoever may call the admin routes: the admin token, a named token, or a person. */
export interface Operator extends Privileges {
  /** `admin`, or an id that starts with `tok_` or `op_`. */
  id: string;
  name: string;
  /** Set for a named token that expires. */
  expiresAt?: string;
}

export const ADMIN_ID = 'admin';

export function isOperatorId(text: string): boolean {
  return text === ADMIN_ID || isId('tok', text) || isId('op', text);
}

/** As events name the operator. */
export function actorOf(id: string): string {
  if (id === ADMIN_ID) return id;
  return `${id.startsWith('tok_') ? 'token' : 'operator'}:${id}`;
}

export function operatorIdIn(actor: string): string {
  return actor.replace(/^(token|operator):/, '');
}
