const RESOURCES = [
  'account',
  'activity',
  'api_keys',
  'buyers',
  'channels',
  'coupons',
  'deliveries',
  'key_pools',
  'licenses',
  'members',
  'payment_intents',
  'reconciliation',
  'refunds',
  'services',
  'subscriptions',
  'webhooks',
] as const;

export type Resource = (typeof RESOURCES)[number];

const OPERATOR_RESOURCES = [
  'activity',
  'credentials',
  'installation',
  'merchants',
  'metrics',
  'money',
  'repairs',
  'tokens',
] as const;

export type OperatorResource = (typeof OPERATOR_RESOURCES)[number];

export const ALL_PERMISSIONS = '*';

export type Permission =
  typeof ALL_PERMISSIONS | `${Resource | OperatorResource}:${'read' | 'write'}`;

/** What a merchant's key may hold. */
export const PERMISSIONS = permissionsOn(RESOURCES);

/** What an operator's token or session may hold. */
export const OPERATOR_SCOPES = permissionsOn(OPERATOR_RESOURCES);

function permissionsOn(resources: readonly string[]): string[] {
  return [ALL_PERMISSIONS, ...resources.flatMap((name) => [`${name}:read`, `${name}:write`])];
}

/** Writing a resource includes reading it, since a write's reply shows the object. */
export function grants(held: readonly string[], wanted: string): boolean {
  return [ALL_PERMISSIONS, wanted, wanted.replace(/:read$/, ':write')].some((p) =>
    held.includes(p),
  );
}
