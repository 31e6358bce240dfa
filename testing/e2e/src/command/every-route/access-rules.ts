// Who may call what, as docs/merchant/api.md promises it. Nothing here comes from the code under test.

export type Rule =
  { access: 'public' } | { access: 'admin' | 'optional' | 'payer' | 'merchant'; resource: string };

/** Served, and left out of the OpenAPI document on purpose. */
export const UNDOCUMENTED_PUBLIC = [
  'GET /',
  'GET /assets/*',
  'GET /checkout/{id}',
  'GET /dashboard',
  'GET /dashboard/*',
  'GET /docs',
  'GET /docs/*',
  'GET /docs/LICENSE',
  'GET /docs/docs/swagger-ui-init.js',
  'GET /docs/index.html',
  'GET /docs/swagger-ui-init.js',
  'GET /openapi.json',
  'GET /license',
  'GET /operator',
  'GET /operator/*',
  'GET /pay/{id}',
  'GET /purchases',
  'GET /purchases/find',
  'GET /purchases/find/{id}',
  'GET /shop/{id}',
  // They only redirect a browser.
  'GET /v1/dashboard/oidc/start',
  'GET /v1/oidc/callback',
  'GET /v1/operator/oidc/start',
  // They only answer 405.
  'DELETE /mcp',
  'GET /mcp',
];

const PUBLIC = [
  ...UNDOCUMENTED_PUBLIC,
  'GET /.well-known/itpay-checkpoint.json',
  'GET /.well-known/jwks.json',
  'GET /healthz',
  'GET /readyz',
  'GET /v1/images/{id}/content',
  'GET /v1/payment-links/{id}',
  'POST /v1/payment-links/{id}/payments',
  'POST /v1/payment-links/{id}/quotes',
  'POST /v1/payment-links/{id}/trials',
  'GET /v1/purchases/seller/{id}',
  'POST /v1/purchases/find',
  'GET /v1/shops/{id}',
  // These check a proof of their own: a link, a password, a cookie or a channel's signature.
  'GET /v1/access/{id}',
  'GET /v1/access/{id}/page',
  'GET /v1/access/{id}/status',
  'POST /v1/dashboard/password',
  'DELETE /v1/dashboard/session',
  'GET /v1/dashboard/session',
  'POST /v1/dashboard/session',
  'POST /v1/dashboard/session/code',
  'POST /v1/dashboard/link',
  'POST /v1/dashboard/password-reset',
  'GET /v1/dashboard/security',
  'POST /v1/dashboard/security/password',
  'POST /v1/dashboard/security/recovery-codes',
  'DELETE /v1/dashboard/security/sessions',
  'POST /v1/dashboard/security/totp',
  'POST /v1/dashboard/security/totp/disable',
  'POST /v1/dashboard/security/totp/secret',
  'POST /v1/licenses/activate',
  'POST /v1/licenses/deactivate',
  'POST /v1/licenses/file',
  'POST /v1/licenses/seats',
  'POST /v1/licenses/validate',
  'POST /v1/notices/{merchant_id}/{channel}',
  'DELETE /v1/operator/session',
  'GET /v1/operator/session',
  'POST /v1/operator/session',
  'POST /v1/purchases/open',
];

const OPTIONAL: Record<string, string> = {
  'GET /v1/discovery/services': 'services',
  'GET /v1/discovery/services/{id}': 'services',
  'POST /v1/discovery/services/{id}/payments': 'payment_intents',
  'POST /mcp': 'payment_intents',
};

const PAYER = [
  'GET /v1/payment-intents/{id}',
  'POST /v1/payment-intents/{id}/channel',
  'GET /v1/payment-intents/{id}/checkout',
  'POST /v1/payment-intents/{id}/checkout/pay',
  'POST /v1/payment-intents/{id}/subscription/bill',
  'POST /v1/payment-intents/{id}/subscription/cancel',
  'POST /v1/payment-intents/{id}/subscription/channel',
  'POST /v1/payment-intents/{id}/subscription/resume',
  'GET /v1/payment-intents/{id}/deliveries',
  'GET /v1/deliveries/{id}/access',
  'POST /v1/deliveries/{id}/confirm',
  'POST /v1/deliveries/{id}/reissue',
];

/** These reads show goods that have yet to be sold, or all of a merchant's data. */
const READS_FOR_WRITERS = [
  '/v1/merchant/export',
  '/v1/admin/merchants/{id}/export',
  '/v1/key-pools/{id}/export',
];

const ADMIN = /^\/(metrics|v1\/merchants|v1\/admin\/.+)$/;

/** As docs/operator/access.md has them. The first that matches counts. */
const ADMIN_PATHS_BY_RESOURCE = {
  activity: /\/activity$/,
  credentials: /\/(api-keys|sign-in-link|totp|export)$/,
  installation: /\/(checkpoints|signing-key|clock)/,
  metrics: /^\/metrics/,
  money: /\/(balance|statements|withdrawals|remittances|fx-rates)/,
  repairs: /\/(parked-events|quarantine|backlog|problems)/,
  tokens: /\/(tokens|operators)/,
  merchants: /\/(merchants|volumes)/,
};

/** The first that matches counts. */
const PATHS_BY_RESOURCE = {
  account: /^\/v1\/merchant(\/usage|\/export)?$/,
  activity: /^\/v1\/activity$/,
  api_keys: /^\/v1\/api-keys/,
  buyers: /^\/v1\/buyers/,
  channels: /^\/v1\/(channels|channel-types)/,
  coupons: /^\/v1\/coupons/,
  deliveries:
    /^\/(api\/delivery|v1\/(goods|deliveries|editions|stock|payment-intents\/.+\/(deliveries|confirmations|attachments)))/,
  licenses: /^\/v1\/(sandbox\/)?licenses/,
  members: /^\/v1\/members/,
  key_pools: /^\/v1\/key-pools/,
  subscriptions: /^\/v1\/((sandbox\/)?subscriptions|payment-intents\/.+\/subscription)/,
  payment_intents: /^\/v1\/(payment-intents|mail|sandbox)/,
  reconciliation: /^\/v1\/(reconciliation|merchant\/settlement|withdrawals|fx-rates)/,
  refunds: /^\/v1\/refunds/,
  services: /^\/v1\/(services|images|merchant\/(support|shop))/,
  webhooks: /^\/v1\/(webhooks|webhook-endpoints|webhook-secret|events)/,
};

export const RESOURCES = Object.keys(PATHS_BY_RESOURCE);
export const ADMIN_RESOURCES = Object.keys(ADMIN_PATHS_BY_RESOURCE);
export const LISTED_ROUTES = [...PUBLIC, ...Object.keys(OPTIONAL), ...PAYER];

/** A route needs a merchant's key unless it is listed by name, so a new one cannot be open unseen. */
export function ruleOf(method: string, path: string): Rule {
  const route = `${method === 'HEAD' ? 'GET' : method} ${path}`;
  if (PUBLIC.includes(route)) return { access: 'public' };
  if (OPTIONAL[route]) return { access: 'optional', resource: OPTIONAL[route] };
  const isAdmin = ADMIN.test(path);
  const table = isAdmin ? ADMIN_PATHS_BY_RESOURCE : PATHS_BY_RESOURCE;
  const [resource] = Object.entries(table).find(([, paths]) => paths.test(path)) ?? [];
  if (!resource) throw new Error(`No rule says who may call ${route}`);
  return { access: isAdmin ? 'admin' : PAYER.includes(route) ? 'payer' : 'merchant', resource };
}

export function isOpenToReaders(method: string, path: string): boolean {
  return ['GET', 'HEAD'].includes(method) && !READS_FOR_WRITERS.includes(path);
}
