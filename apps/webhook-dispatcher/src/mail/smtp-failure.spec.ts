import { expect, it } from 'vitest';
import { failureOf } from './smtp-failure.js';

const answered = (code: string, command: string, responseCode: number) => {
  const response = `${responseCode} <buyer@example.com> no`;
  return Object.assign(new Error(`Failed: ${response}`), { code, command, responseCode, response });
};

it.each([
  ['EENVELOPE', 'RCPT TO', 550, true],
  ['EMESSAGE', 'DATA', 554, true],
  ['EENVELOPE', 'RCPT TO', 450, false],
  ['EMESSAGE', 'DATA', 451, false],
  ['EENVELOPE', 'RCPT TO', 530, false],
  ['EENVELOPE', 'MAIL FROM', 553, false],
  ['EAUTH', 'AUTH PLAIN', 535, false],
  ['ETLS', 'STARTTLS', 502, false],
  ['EPROTOCOL', 'CONN', 554, false],
  ['ECONNECTION', 'CONN', 421, false],
])(
  'takes %s at %s with %i as final: %s, and quotes no address in clear',
  (code, command, status, isFinal) => {
    const { answer, ...inClear } = failureOf(answered(code, command, status));
    expect(inClear.isFinal).toBe(isFinal);
    expect(JSON.stringify(inClear)).not.toContain('buyer@');
  },
);

it("keeps the answer to the operator's login from the merchant", () => {
  expect(failureOf(answered('EAUTH', 'AUTH PLAIN', 535)).answer).toBeUndefined();
});

it('gives up on an address that SMTP cannot carry, without logging it', () => {
  const invalid = new Error('Invalid recipient "<buyer>@example.com"');
  expect(failureOf(Object.assign(invalid, { code: 'EENVELOPE', command: 'API' }))).toEqual({
    error: 'No mail can be sent to this address.',
    isFinal: true,
  });
});
