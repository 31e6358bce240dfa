import { describe, expect, it } from 'vitest';
import { MAIL_KINDS } from '#libs/contracts';
import { renderMail } from './render.js';
import { CONTEXT, SAMPLES } from './samples.fixtures.js';

const render = (facts, locale?: string, context = {}) =>
  renderMail({ ...facts, to: 'buyer@example.com', locale }, { ...CONTEXT, ...context });
const SCRIPTS = { en: /^[ -~]+$/, zh: /\p{sc=Han}/u, th: /\p{sc=Thai}/u };

describe.each(MAIL_KINDS)('the mail %s', (kind) => {
  it.each(Object.entries(SCRIPTS))('names the seller and leads back, in %s', (locale, script) => {
    const { subject, text, html } = render(SAMPLES[kind], locale);
    expect(subject).toMatch(script);
    expect(subject).toContain('Fern Press');
    expect(text.match(/^https:.*$/gm)).toEqual([SAMPLES[kind].url, CONTEXT.findUrl]);
    const { seller, paymentIntentId, findUrl } = CONTEXT;
    for (const fact of [...Object.values(seller.support), paymentIntentId, findUrl]) {
      expect(text).toContain(fact);
      expect(html).toContain(fact);
    }
    expect(html).toContain(`href="${SAMPLES[kind].url}"`);
    expect(text + html).not.toMatch(/undefined|\[object|<img|<link|src=|url\(/);
  });
});

it.each([
  ['en-US', '1 March 2027 at 18:30 UTC'],
  ['fr', '1 March 2027 at 18:30 UTC'],
  [undefined, '1 March 2027 at 18:30 UTC'],
  ['zh-CN', '2027年3月2日 02:30 GMT+8'],
  ['TH', /2 มีนาคม 2570.*01:30.*GMT\+7/],
])('gives a time with its zone for the locale %s', (locale, time) => {
  expect(render(SAMPLES.receipt, locale).text).toMatch(time);
});

it('gives amounts in major units, with what the wallet was charged', () => {
  expect(render(SAMPLES.receipt).text).toContain(
    'Amount: 19.99 USD\nCharged to your wallet: 143.93 CNY',
  );
  const yen = { ...SAMPLES.trial, amount: { value: 500, currency: 'JPY' } };
  expect(render(yen).text).toContain('Price: 500 JPY per month');
});

it('promises goods only if the gateway delivers them, and tells a part from a whole refund', () => {
  expect(render(SAMPLES.receipt).text).toContain('Get your purchase');
  expect(render({ ...SAMPLES.receipt, delivers: false }).text).not.toContain('Get your purchase');
  expect(render(SAMPLES.refund).text).toMatch(/^Part of your payment/);
  expect(render({ ...SAMPLES.refund, isFull: true }).text).toMatch(/^Your payment was refunded/);
});

it('names what was bought in every mail that is about one sale', () => {
  const kinds = MAIL_KINDS.filter(
    (kind) => !render(SAMPLES[kind]).text.includes('Item: Field guide'),
  );
  expect(kinds).toEqual(['purchases']);
});

it('has no Reply-To and no empty lines of contact for a seller who gave none', () => {
  const seller = { name: 'Fern Press', support: { email: null, url: null, phone: null } };
  const { replyTo, text } = render(SAMPLES.receipt, 'en', { seller });
  expect(replyTo).toBeUndefined();
  expect(text).toContain('Sold by Fern Press\nFind my purchases:');
});

it("keeps a merchant's words as text, and off the lines that links have", () => {
  const words = '"><img src=x>\u202e\r\nhttps://evil.example/\u2028https://evil.example/';
  const seller = { ...CONTEXT.seller, name: words };
  const mail = render({ ...SAMPLES.edition, filename: words, note: words }, 'en', { seller });
  expect(mail.html).not.toContain('<img');
  expect(mail.html).toContain('&lt;img src=x&gt;');
  expect(mail.subject + mail.fromName).not.toMatch(/[\r\n\u2028\u202e]/);
  expect(mail.text.match(/^https:.*$/gm)).toEqual([SAMPLES.edition.url, CONTEXT.findUrl]);
});
