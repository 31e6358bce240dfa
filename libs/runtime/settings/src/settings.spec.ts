import { expect, it } from 'vitest';
import { readSettings } from './settings.js';
import { Site } from './site.js';

it('has the documented defaults', () => {
  expect(readSettings({ ITPAY_PORT: ' ' })).toMatchObject({
    host: '127.0.0.1',
    port: 8080,
    outbound: { allowPublic: true },
    deliveriesPerMinute: 100,
    webhookRetryMs: [10, 60, 600, 3600, 21_600, 86_400].map((seconds) => seconds * 1000),
    maxGoodsBytes: 10 * 1024 ** 3,
  });
});

it.each([
  [true, {}],
  [true, { ITPAY_HOST: '::1' }],
  [false, { ITPAY_HOST: '0.0.0.0' }],
  [false, { ITPAY_PUBLIC_URL: 'https://pay.example' }],
  [false, { ITPAY_OUTBOUND_ALLOW: '192.0.2.0/24' }],
])('allows calls to loopback: %s with %j', (allowed, environment) => {
  expect(readSettings(environment).outbound.allowed.has('127.0.0.1')).toBe(allowed);
});

it.each([
  ['ITPAY_PORT', '80a', 'a whole number from 0 to 65535'],
  ['ITPAY_PUBLIC_URL', 'pay.example', 'an http or https URL'],
  ['ITPAY_OUTBOUND_PUBLIC', 'no', 'one of true, false'],
  ['ITPAY_TRUSTED_PROXIES', '192.0.2.0/33', '192.0.2.0/33'],
  ['ITPAY_WEBHOOK_RETRY_SECONDS', '10,,60', 'numbers of seconds'],
  ['ITPAY_CALLBACK_RETRY_SECONDS', '1,1,1,1,1,1', 'up to 5'],
  ['ITPAY_CALLBACK_RETRY_SECONDS', '300,301', 'at most 600'],
])('names %s=%s and what was expected', (name, value, expected) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`${name}: .*${expected}`));
});

it('names every bad setting at once, and repeats no secret', () => {
  const read = () => readSettings({ ITPAY_ADMIN_TOKEN: 'hunter2', ITPAY_MASTER_KEY: 'hunter2' });
  expect(read).toThrow(/ITPAY_ADMIN_TOKEN[^]*ITPAY_MASTER_KEY/);
  expect(read).not.toThrow(/hunter2/);
});

it.each([
  [{ ITPAY_HOST: '::1' }, 'http://[::1]:8080'],
  [{ ITPAY_HOST: '0.0.0.0' }, 'http://localhost:8080'],
  [{ ITPAY_PUBLIC_URL: 'https://Pay.example/itpay/' }, 'https://pay.example/itpay'],
])('with %j builds links on %s', (environment, url) => {
  expect(new Site(readSettings(environment)).url).toBe(url);
});
