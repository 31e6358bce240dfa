import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isJsonObject } from '#libs/kernel';
import { ALL_PERMISSIONS, grants } from '#libs/permissions';

/** Each field that holds a secret, with the permission that a key needs to see it. */
const SECRET_FIELDS = new Map([
  // With these a payer collects the goods, and confirms them.
  ['client_secret', 'deliveries:write'],
  ['checkout_url', 'deliveries:write'],
  ['access', 'deliveries:read'],
  ['deliverables', 'deliveries:read'],
  // A key handler's error may quote keys, and with the salt a short key can be found from its checksum.
  ['response_body', 'deliveries:read'],
  ['salt', 'deliveries:read'],
  // With it, anyone can take and free the licence's seats.
  ['license_key', 'licenses:write'],
  ['source_url', 'services:write'],
]);

/** On a subscription's payment, these can also cancel the subscription. */
const PAYER_CREDENTIALS = new Set(['client_secret', 'checkout_url']);

/** The merchant's own URLs, which may have a user name and a password in them. */
const URL_FIELDS = new Set(['url', 'endpoint', 'callback_url']);

/** What a merchant wrote stays as written, whatever its fields are called. */
const FREE_FORM_FIELDS = new Set(['metadata', 'custom_fields']);

/** A copy of part of a reply about that resource, as a key with those permissions may see it. */
function withoutSecrets(value: unknown, held: string[], resource: string): unknown {
  if (Array.isArray(value)) return value.map((one) => withoutSecrets(one, held, resource));
  if (!isJsonObject(value)) return value;
  const shown = Object.entries(value).flatMap(([name, field]): [string, unknown][] => {
    const canCancel = PAYER_CREDENTIALS.has(name) && value.subscription_id !== undefined;
    if (canCancel && !grants(held, 'subscriptions:write')) return [];
    const needed = SECRET_FIELDS.get(name);
    if (needed) return grants(held, needed) ? [[name, field]] : [];
    if (FREE_FORM_FIELDS.has(name)) return [[name, field]];
    if (URL_FIELDS.has(name) && typeof field === 'string' && !grants(held, `${resource}:write`)) {
      return [[name, withoutCredentials(field)]];
    }
    return [[name, withoutSecrets(field, held, resource)]];
  });
  return Object.fromEntries(shown);
}

function withoutCredentials(text: string): string {
  const url = URL.parse(text);
  if (!url || (url.username === '' && url.password === '')) return text;
  // A token is often given as the user name.
  return Object.assign(url, { username: 'hidden', password: '' }).href;
}

/** What `shownTo` last gave for each request. */
const stripped = new WeakMap<FastifyRequest, unknown>();

/** The reply as the request's key may see it. A handler that needs it may return it, and it is not stripped again. */
export function shownTo<Reply>(request: FastifyRequest, reply: Reply): Reply {
  const held = request.principal?.permissions;
  const { resource } = request.routeOptions.config;
  const isWhole = !held || !resource || held.includes(ALL_PERMISSIONS) || seesAll(request, held);
  if (isWhole || stripped.get(request) === reply) return reply;
  const shown = withoutSecrets(reply, held, resource) as Reply;
  stripped.set(request, shown);
  return shown;
}

/** A hook on every route, so that none can forget it. */
export function withholdSecrets(server: FastifyInstance): void {
  server.decorateRequest('repeatsAnother', false);
  server.addHook('preSerialization', (request, _, payload, next) => {
    next(null, shownTo(request, payload));
  });
}

function seesAll({ routeOptions, repeatsAnother }: FastifyRequest, held: string[]): boolean {
  const { creates, showsAllTo } = routeOptions.config;
  if (showsAllTo) return grants(held, showsAllTo);
  return creates === true && !repeatsAnother;
}
