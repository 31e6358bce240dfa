import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  signLink,
  verifyWebhook as verifyInProtocol,
  webhookHeaders,
  WebhookVerificationError,
} from '#libs/protocol';
import { damaged, damagedText, fuzz } from '#testing/test-kit';
import { parseLink } from './download/link.js';
import { ItPayError } from './errors.js';
import { verifyWebhook } from './webhooks.js';

const secret = `whsec_${'1a'.repeat(32)}`;
const event = { id: 'evt_1', type: 'refund.succeeded', data: { value: 699, filename: '报告.pdf' } };
const timestampSeconds = 1_780_000_000;
/** No tolerance, so that the signature alone has to refuse another time. */
const options = { nowMs: timestampSeconds * 1000, toleranceSeconds: Infinity };

type Verify = (body: Buffer, signature: string) => unknown;

describe.each<[string, Verify]>([
  ['the protocol', (body, signature) => verifyInProtocol({ body, signature, secret, ...options })],
  [
    "the SDK, from Node's headers",
    (body, signature) =>
      verifyWebhook(body, { 'itpay-signature': signature.split(',') }, secret, options),
  ],
])('a webhook, verified by %s,', (_, verify) => {
  fuzz('is taken only with the body and the time that were signed', () => {
    const body: Buffer = Buffer.from(JSON.stringify(event));
    const signature = webhookHeaders({
      id: event.id,
      timestampSeconds,
      body: body.toString(),
      secrets: [`whsec_${'2b'.repeat(32)}`, secret],
    })['ItPay-Signature']!;
    const ours = signature.slice(-64);
    return {
      samples: [{ body, signature }],
      inputs: fc.oneof(
        damaged(body).map((changed) => ({ body: changed, signature })),
        damagedText(signature, [',', 't=', 'v1=', ',t=1', '.']).map((text) => ({
          body,
          signature: text,
        })),
      ),
      runs: 600,
      parse: (call) => verify(call.body, call.signature),
      refusals: [WebhookVerificationError],
      check(result, call) {
        expect([result, call.body]).toEqual([event, body]);
        const times = [...call.signature.matchAll(/(?:^|,)\s*t=([^,\s]*)/g)];
        expect(times.map(([, time]) => time)).toEqual([String(timestampSeconds)]);
        expect(call.signature.toLowerCase()).toContain(`v1=${ours}`);
      },
    };
  });
});

fuzz('a link gives an id that is safe in a path, and no checksum but the one asked for', () => {
  const checksum = 'ab'.repeat(32);
  const claims = { deliveryId: 'del_1', expiresAt: '2026-05-28T09:10:00Z', checksum, nonce: '0f' };
  const { token, expires, sig } = signLink(claims, new Uint8Array(32));
  const linkWith = (value: string) =>
    `https://pay.example/v1/access/del_1/page?token=${value}&expires=${expires}&sig=${sig}`;
  return {
    samples: [linkWith(token)],
    inputs: fc.oneof(
      damagedText(linkWith(token), ['/', '?', '#', '&', '@', ':', '[', 'file:']),
      damaged(Buffer.from(token, 'base64url'), ['../', '\\u0000', '\\n', '[', '{}']).map((json) =>
        linkWith(json.toString('base64url')),
      ),
    ),
    runs: 600,
    parse: (link) => parseLink(link, checksum),
    refusals: [ItPayError],
    check(link) {
      expect(link.url.protocol).toMatch(/^https?:$/);
      expect(encodeURIComponent(link.deliveryId)).toMatch(/^[^%.]+$/);
      expect(link.checksum).toBe(checksum);
    },
  };
});

it('refuses in its own way a link whose host is too long for the URL parser', () => {
  expect(() => parseLink(`https://${'aB='.repeat(6000)}/`, undefined)).toThrow(ItPayError);
});
