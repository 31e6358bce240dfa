import type { TestGateway, TestMerchant } from '../../harness/index.js';

export const PASSWORD = 'correct horse battery';

export async function signInToken(gateway: TestGateway, merchantId: string) {
  const { url } = await gateway.admin.ok('POST', `/v1/admin/merchants/${merchantId}/sign-in-link`);
  return new URL(url).hash.slice(1);
}

/** Gives the headers of a merchant's dashboard session. Each signs in once, as that is slow. */
export function sessionsAt(gateway: TestGateway) {
  const sessions = new Map<string, ReturnType<typeof signIn>>();

  async function signIn(merchantId: string) {
    const password = { token: await signInToken(gateway, merchantId), password: PASSWORD };
    const reply = await gateway.anonymous.call('POST', '/v1/dashboard/password', password);
    const cookie = reply.headers.get('set-cookie')!.split(';')[0]!;
    return { cookie, 'itpay-csrf': reply.body.csrf_token as string };
  }

  return async ({ account: { id } }: TestMerchant, mode = 'test') => {
    if (!sessions.has(id)) sessions.set(id, signIn(id));
    return { ...(await sessions.get(id)!), 'itpay-mode': mode };
  };
}
