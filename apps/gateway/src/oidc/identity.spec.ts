import { expect, it } from 'vitest';
import { identityOf } from './identity.js';

const email = 'Kim@example.com';

it.each([
  [{ email, email_verified: true }, {}, 'kim@example.com'],
  [{}, { email, email_verified: 'true' }, 'kim@example.com'],
  [{ email, email_verified: 'false' }, {}, undefined],
  [{ email }, { email_verified: true }, undefined],
  [{ email: '\u212Aim@example.com', email_verified: true }, {}, undefined],
])('takes from %j and %j the address %s', (idToken, userInfo, expected) => {
  expect(identityOf({ sub: '1', ...idToken }, userInfo, 'groups').email).toBe(expected);
});

it.each([
  ['sre', ['sre']],
  [['sre', 7, null], ['sre']],
  [{ sre: true }, []],
])('takes from the claim %j the groups %j', (roles, groups) => {
  expect(identityOf({ sub: '1' }, { roles }, 'roles')).toEqual({ subject: '1', name: '1', groups });
});
