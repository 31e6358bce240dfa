import { Api, type Reply } from './api.js';
import { ADMIN_TOKEN, type TestGateway } from './gateway.js';

export const CONSOLE_SESSION = '/v1/operator/session';

/** A named token, with a client that sends it. */
export async function newToken(gateway: TestGateway, scopes: string[], fields: object = {}) {
  const request = { name: 'On call', scopes, ...fields };
  const made = await gateway.admin.ok('POST', '/v1/admin/tokens', request);
  return { ...made, api: new Api(gateway, made.token) };
}

export function cookieIn({ headers }: Pick<Reply, 'headers'>) {
  return headers.get('set-cookie')?.split(';')[0] ?? '';
}

/** The headers of a session in the console. */
export async function consoleSession(gateway: TestGateway, token = ADMIN_TOKEN) {
  const reply = await gateway.anonymous.call('POST', CONSOLE_SESSION, { token });
  return { cookie: cookieIn(reply), 'itpay-csrf': reply.body.csrf_token as string };
}
