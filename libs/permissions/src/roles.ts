import { ALL_PERMISSIONS, type Permission } from './permissions.js';

export const ROLES = ['owner', 'developer', 'support', 'accountant'] as const;

export type Role = (typeof ROLES)[number];

/** Support may change a sale's delivery, but only these may change what is sold. */
export const CATALOGUE_ROLES: Role[] = ['owner', 'developer'];

const EVERY_MEMBER: Permission[] = ['account:read', 'members:read'];

/** What a member's session may do. Only an owner can change where the money goes, or who may sign in. */
export const ROLE_PERMISSIONS: Record<Role, Permission[]> = {
  owner: [ALL_PERMISSIONS],
  developer: [
    ...EVERY_MEMBER,
    'activity:read',
    'api_keys:write',
    'channels:read',
    'coupons:write',
    'deliveries:write',
    'key_pools:write',
    'licenses:write',
    'payment_intents:write',
    'refunds:write',
    'services:write',
    'subscriptions:write',
    'webhooks:write',
  ],
  support: [
    ...EVERY_MEMBER,
    'buyers:write',
    'channels:read',
    'coupons:read',
    'deliveries:write',
    'key_pools:read',
    'licenses:write',
    'payment_intents:write',
    'refunds:write',
    'services:read',
    'subscriptions:write',
    'webhooks:read',
  ],
  accountant: [
    ...EVERY_MEMBER,
    'activity:read',
    'channels:read',
    'coupons:read',
    'payment_intents:read',
    'reconciliation:write',
    'refunds:read',
    'services:read',
    'subscriptions:read',
  ],
};
