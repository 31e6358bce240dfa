// What each role may do, and what a suspended merchant may, as docs/merchant/team.md and
// docs/operator/suspension.md promise it. Nothing here comes from the code under test.
import { isOpenToReaders, RESOURCES } from './access-rules.js';

const SALES = 'deliveries licenses payment_intents refunds subscriptions';

const RESOURCES_BY_ROLE = {
  owner: { writes: RESOURCES.join(' '), reads: '' },
  developer: {
    writes: `${SALES} api_keys coupons key_pools services webhooks`,
    reads: 'account activity channels members',
  },
  support: {
    writes: `${SALES} buyers`,
    reads: 'account channels coupons key_pools members services webhooks',
  },
  accountant: {
    writes: 'reconciliation',
    reads:
      'account activity channels coupons members payment_intents refunds services subscriptions',
  },
};

export type Role = keyof typeof RESOURCES_BY_ROLE;

export const ROLES = Object.keys(RESOURCES_BY_ROLE) as Role[];

/** A role is refused these although it writes their resource. */
const EXCEPTIONS: Partial<Record<Role, string[]>> = {
  support: [
    'POST /v1/deliveries',
    'POST /v1/editions',
    'POST /v1/editions/{id}/cancel',
    'POST /v1/goods',
    'DELETE /v1/goods/{checksum}',
    'POST /v1/sandbox/channels/{channel}/outage',
    'PUT /v1/stock',
  ],
  accountant: ['PATCH /v1/merchant/settlement'],
};

const WHILE_SUSPENDED = [
  // Money under way, and refunds.
  'POST /v1/payment-intents/{id}/cancel',
  'POST /v1/payment-intents/{id}/channel',
  'POST /v1/payment-intents/{id}/checkout/pay',
  'POST /v1/payment-intents/{id}/subscription/cancel',
  'POST /v1/refunds',
  'POST /v1/refunds/{id}/record',
  'POST /v1/sandbox/payment-intents/{id}/fail',
  'POST /v1/sandbox/payment-intents/{id}/pay',
  'POST /v1/sandbox/subscriptions/{id}/advance',
  'POST /v1/sandbox/subscriptions/{id}/remind',
  'POST /v1/subscriptions/{id}/cancel',
  // Goods that are paid for, and the news of them.
  'POST /api/delivery',
  'POST /v1/deliveries',
  'POST /v1/deliveries/{id}/confirm',
  'POST /v1/deliveries/{id}/reissue',
  'POST /v1/deliveries/{id}/retry',
  'POST /v1/key-pools/{id}/keys/replace',
  'DELETE /v1/licenses/{id}/activations/{activation_id}',
  'POST /v1/licenses/{id}/reinstate',
  'POST /v1/mail/{id}/resend',
  'POST /v1/webhook-endpoints/{id}/resume',
  'POST /v1/webhook-endpoints/{id}/retry',
  'POST /v1/webhooks/replay',
  'POST /v1/webhooks/{event_id}/replay',
  // They only read. MCP's tools are refused one by one.
  'POST /mcp',
  'POST /v1/buyers/export',
  'POST /v1/key-pools/{id}/keys/find',
  'POST /v1/key-pools/{id}/keys/preview',
  'POST /v1/licenses/find',
  'POST /v1/webhook-secret/reveal',
  // A buyer's right, and what stops a leak.
  'POST /v1/buyers/erase',
  'DELETE /v1/api-keys/{id}',
  'DELETE /v1/members/{id}',
  'DELETE /v1/members/{id}/totp',
  'POST /v1/webhook-endpoints/{id}/rotate-secret',
  'POST /v1/webhook-secret/rotate',
];

export const ROUTES_NAMED = [...Object.values(EXCEPTIONS).flat(), ...WHILE_SUSPENDED];

export function roleMay(role: Role, resource: string, method: string, path: string) {
  if (EXCEPTIONS[role]?.includes(`${method} ${path}`)) return false;
  const { writes, reads } = RESOURCES_BY_ROLE[role];
  const allowed = isOpenToReaders(method, path) ? `${writes} ${reads}` : writes;
  return allowed.split(' ').includes(resource);
}

export function goesOnWhileSuspended(method: string, path: string) {
  return ['GET', 'HEAD'].includes(method) || WHILE_SUSPENDED.includes(`${method} ${path}`);
}
