import { expect, it } from 'vitest';
import { freePort } from '#testing/local-servers';
import { ADMIN_TOKEN, Api, bearer, Itpay, outcome } from '../harness/index.js';
import { OPERATOR_EMAIL, useOidcProvider } from '../harness/oidc-provider.js';
import { OidcVisitor } from '../harness/oidc-visitor.js';
import { consoleSession, newToken } from '../harness/operators.js';
import { MEMBER_PASSWORD, TestMember, totpCode, wrongCode } from '../harness/team.js';
import { useCluster } from './use-cluster.js';

const oidc = await useOidcProvider();
const { gateway, cluster } = useCluster(oidc.env);
const TOKENS = '/v1/admin/tokens';

it("keeps a member's wrong codes counted when Redis is emptied", async () => {
  const member = await TestMember.owner(gateway, (await gateway.merchant()).account.id);
  const { secret, codes } = await member.enableTotp();
  const signIn = async (code: string) => {
    await cluster.servers.redis!.flush();
    const request = { login: member.email, password: MEMBER_PASSWORD, code };
    return outcome(await gateway.anonymous.call('POST', '/v1/dashboard/session', request));
  };
  for (let guess = 0; guess < 5; guess++)
    expect(await signIn(wrongCode(secret))).toBe('401 second_factor_required');
  expect(await signIn(totpCode(secret, 1))).toBe('429 rate_limit_exceeded');
  expect(await signIn(codes[0]!)).toBe('200');
});

it('signs in and revokes across replicas, while Redis is down', async ({ onTestFinished }) => {
  const second = new Itpay(['serve', 'gateway'], {
    ...(await cluster.settings()),
    ...oidc.env,
    ITPAY_ADMIN_TOKEN: ADMIN_TOKEN,
    ITPAY_PORT: String(await freePort()),
    ITPAY_PUBLIC_URL: gateway.url,
  });
  onTestFinished(async () => void (await second.stop('SIGKILL')));
  const url = `http://127.0.0.1:${await second.listening()}`;
  const listThere = async (headers: Record<string, string>) =>
    outcome(await new Api({ url }).call('GET', TOKENS, undefined, headers));
  await cluster.servers.redis!.process.stop();

  const visitor = new OidcVisitor(gateway, 'operator');
  const callback = await visitor.atProvider(await visitor.begin(), OPERATOR_EMAIL);
  expect(await visitor.finish(callback.replace(gateway.url, url))).toBe('/operator');
  expect((await visitor.session()).operator.name).toBe(OPERATOR_EMAIL);

  const { id, token } = await newToken(gateway, ['tokens:read']);
  const callers = [bearer(token), await consoleSession(gateway, token), bearer(ADMIN_TOKEN)];
  expect(await Promise.all(callers.map(listThere))).toEqual(['200', '200', '200']);
  await gateway.admin.ok('DELETE', `${TOKENS}/${id}`);
  expect(await Promise.all([...callers, bearer('guess')].map(listThere))).toEqual([
    '401 auth_revoked',
    '401 auth_invalid',
    '200',
    '401 auth_invalid',
  ]);
});
