import { expect, it } from 'vitest';
import { unreachable } from './outbound-error.js';

it.each([
  ['ENOTFOUND', 'its name could not be resolved'],
  ['EHOSTUNREACH', 'there is no route to it'],
  ['CERT_HAS_EXPIRED', 'its TLS certificate has expired'],
  ['ERR_TLS_CERT_ALTNAME_INVALID', 'its TLS certificate is for another name'],
  ['DEPTH_ZERO_SELF_SIGNED_CERT', 'its TLS certificate is not trusted'],
  ['UNABLE_TO_VERIFY_LEAF_SIGNATURE', 'its TLS certificate is not trusted'],
  ['ENEVERSEEN', 'the connection failed'],
])('words %s as "%s", and keeps nothing of the original', (code, cause) => {
  const error = unreachable('shop.example', Object.assign(new Error('/private/path'), { code }));
  expect(error.message).toBe(`Could not reach shop.example: ${cause}.`);
  expect(error.cause).toBeUndefined();
});
