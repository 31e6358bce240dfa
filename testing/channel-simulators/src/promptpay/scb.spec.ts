import { afterAll, beforeAll, expect, it } from 'vitest';
import { type ScbSimulator, startScb } from './index.js';

let scb: ScbSimulator;
let account: Record<string, string>;
let token = '';

async function post(path: string, body: object, headers = {}) {
  const response = await fetch(scb.url + path, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      resourceOwnerId: account.api_key!,
      requestUId: 'a'.repeat(32),
      authorization: `Bearer ${token}`,
      ...headers,
    },
    body: JSON.stringify(body),
  });
  return (await response.json()) as any;
}

beforeAll(async () => {
  scb = await startScb();
  account = await scb.openAccount();
  const keys = { applicationKey: account.api_key, applicationSecret: account.api_secret };
  token = (await post('/v1/oauth/token', keys)).data.accessToken;
});
afterAll(() => scb.stop());

it.each([
  [1000, {}, {}],
  [1101, { ref2: undefined }, {}],
  [1101, { numberOfTimes: 1 }, {}],
  [1102, { amount: '1.00' }, {}],
  [1102, { amount: 1.005 }, {}],
  [1102, { ref1: 'A'.repeat(21) }, {}],
  [1102, { expiryDate: '2030-01-01T00:00:00Z' }, {}],
  [1103, { ref3: '' }, {}],
  [1105, { description: 'Tea' }, {}],
  [9100, {}, { requestUId: 'short' }],
  [9300, {}, { authorization: 'Bearer made-up' }],
  [9500, {}, { resourceOwnerId: 'made-up' }],
  [9900, {}, { 'content-type': 'text/plain' }],
])('answers %i to a request for a code with %j and %j', async (code, changes, headers) => {
  const biller = { qrType: 'PP', ppType: 'BILLERID', ppId: account.biller_id };
  const body = { ...biller, amount: 1, ref1: 'A', ref2: 'B', ...changes };
  expect((await post('/v2/payment/qrcode/create', body, headers)).status.code).toBe(code);
});
