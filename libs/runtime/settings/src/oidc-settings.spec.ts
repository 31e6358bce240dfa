import { expect, it } from 'vitest';
import { readSettings } from './settings.js';

const oidcOf = (changes: object) =>
  readSettings({
    ITPAY_OIDC_ISSUER: 'https://id.example/realm/',
    ITPAY_OIDC_CLIENT_ID: 'itpay',
    ITPAY_OIDC_OPERATORS: 'ops@example.com',
    ...changes,
  }).oidc;

it('is off until an issuer is set', () => {
  expect(readSettings({}).oidc).toBeUndefined();
});

it('reads addresses and groups, each with its scopes', () => {
  const ITPAY_OIDC_OPERATORS =
    'Ops+Pay@Example.com, group:On call = repairs:write+merchants:read,\ngroup:cn=finance=money:read';
  expect(oidcOf({ ITPAY_OIDC_OPERATORS, ITPAY_OIDC_SCOPES: 'email,groups' })).toMatchObject({
    issuer: 'https://id.example/realm/',
    scopes: 'openid email groups',
    merchants: false,
    operators: [
      { email: 'ops+pay@example.com', scopes: ['*'] },
      { group: 'On call', scopes: ['repairs:write', 'merchants:read'] },
      { group: 'cn=finance', scopes: ['money:read'] },
    ],
  });
});

it('may be for merchants alone', () => {
  expect(oidcOf({ ITPAY_OIDC_OPERATORS: '', ITPAY_OIDC_MERCHANTS: 'true' })).toMatchObject({
    operators: [],
    merchants: true,
  });
});

it.each([
  ['ISSUER', '', 'required'],
  ['ISSUER', 'http://id.example', 'expected an https URL'],
  ['ISSUER', 'https://id.example/.well-known/openid-configuration', 'expected the issuer itself'],
  ['CLIENT_ID', '', 'required'],
  ['OPERATORS', '', 'required'],
  ['OPERATORS', '*@example.com', 'expected addresses'],
  ['OPERATORS', 'group:', 'expected addresses'],
  ['OPERATORS', 'ops@example.com=', '"" is no scope'],
  ['OPERATORS', 'group:sre=refunds:read', '"refunds:read" is no scope'],
])('refuses ITPAY_OIDC_%s=%s', (name, value, problem) => {
  expect(() => oidcOf({ [`ITPAY_OIDC_${name}`]: value })).toThrow(`ITPAY_OIDC_${name}: ${problem}`);
});
