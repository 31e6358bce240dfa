import { expect, it } from 'vitest';
import { readSettings } from './settings.js';

const ITPAY_MAIL_FROM = 'receipts@example.com';
const mailOf = (url: string) => readSettings({ ITPAY_SMTP_URL: url, ITPAY_MAIL_FROM }).mail;

it('is off until a server is set', () => {
  expect(readSettings({}).mail).toBeUndefined();
  expect(readSettings({ ITPAY_MAIL_FROM }).mail).toBeUndefined();
});

it('is on in a service that is told so, and has no password', () => {
  expect(readSettings({ ITPAY_MAIL_ENABLED: 'true', ITPAY_MAIL_FROM }).mail).toEqual({});
});

it.each([
  ['smtp://relay.example', { host: 'relay.example', port: 587, implicitTls: false }],
  ['smtps://relay.example/', { host: 'relay.example', port: 465, implicitTls: true }],
  ['smtp://[::1]:25', { host: '::1', port: 25, implicitTls: false }],
  [
    'smtp://me@example.com:p%2Fa%25ss@relay.example:2525',
    {
      host: 'relay.example',
      port: 2525,
      implicitTls: false,
      login: { user: 'me@example.com', password: 'p/a%ss' },
    },
  ],
])('reads %s', (url, server) => {
  expect(mailOf(url)).toEqual({ sender: { server, from: ITPAY_MAIL_FROM } });
});

it.each([
  ['https://me:hunter2@relay.example', 'expected smtp://'],
  ['me:hunter2@relay.example', 'expected smtp://'],
  ['smtp://me:hunter2/x@relay.example', 'Percent-encode'],
  ['smtp://me:25#hunter2@relay.example', 'Percent-encode'],
  ['smtp://me:hunter2@relay.example?ignoreTLS=true', 'no path or query'],
  ['smtp://me:hunter2%@relay.example', '%25'],
  ['smtp://hunter2@relay.example', 'both a user and a password'],
])('refuses %s without printing it', (url, advice) => {
  expect(() => mailOf(url)).toThrow(advice);
  expect(() => mailOf(url)).toThrow(/^(?!.*hunter2).*ITPAY_SMTP_URL/s);
});

it('needs one address to send from, and drops a name before it', () => {
  const from = (text: string) =>
    readSettings({ ITPAY_SMTP_URL: 'smtp://relay.example', ITPAY_MAIL_FROM: text }).mail?.sender
      ?.from;
  expect(from('Shop <shop@example.com>')).toBe('shop@example.com');
  expect(() => from('')).toThrow('ITPAY_MAIL_FROM: required, because ITPAY_SMTP_URL is set');
  expect(() => from('a@example.com, b@example.com')).toThrow('expected one address');
});
