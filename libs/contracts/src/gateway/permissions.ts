const RESOURCES = [
  'api_keys',
  'buyers',
  'channels',
  'coupons',
  'deliveries',
  'key_pools',
  'licenses',
  'payment_intents',
  'reconciliation',
  'refunds',
  'services',
  'subscriptions',
  'webhooks',
] as const;

export type Resource = (typeof RESOURCES)[number];

export const ALL_PERMISSIONS = '*';

export const PERMISSIONS = [
  ALL_PERMISSIONS,
  ...RESOURCES.flatMap((resource) => [`${resource}:read`, `${resource}:write`]),
];

/** Writing a resource includes reading it, since a write's reply shows the object. */
export function grants(held: string[], wanted: string): boolean {
  return [ALL_PERMISSIONS, wanted, wanted.replace(/:read$/, ':write')].some((p) =>
    held.includes(p),
  );
}
