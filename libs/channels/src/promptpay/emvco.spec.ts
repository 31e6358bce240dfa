import * as fc from 'fast-check';
import { checksum, parse } from 'promptparse';
import { describe, expect, it } from 'vitest';
import { newOrder } from '../channel.fixtures.js';
import { crc16, MalformedQr, readFields, readQr, writeQr } from './emvco.js';
import { sandboxPromptPayQr } from './bill-payment-qr.js';

const VECTOR =
  '00020101021230550016A00000067701011201150999999999999900206ORDER10302A1' +
  '53037645802TH54046.9962080704ABC1630408B4';
const SEEDED = { seed: 1, numRuns: 500 };

it('computes known checksums', () => {
  expect(crc16('123456789')).toBe('29B1');
  expect(crc16(VECTOR.slice(0, -4))).toBe('08B4');
});

it('reads a known code, and writes it back', () => {
  const fields = readQr(VECTOR);
  expect(fields.get('54')).toBe('6.99');
  expect(readFields(fields.get('30')!).get('02')).toBe('ORDER1');
  expect(writeQr(fields)).toBe(VECTOR);
});

it.each([
  ['', 'does not end in a checksum'],
  [`${VECTOR}5901A`, 'does not end in a checksum'],
  [VECTOR.slice(0, -1), 'is cut short in field 63'],
  ['00-101', 'has a field with no tag and length'],
])('refuses %j', (text, cause) => {
  expect(() => readQr(text)).toThrow(new MalformedQr(cause));
});

it('refuses to write a value that two digits cannot measure', () => {
  expect(() => writeQr([['59', 'A'.repeat(100)]])).toThrow('1 to 99 characters');
});

describe('with random input', () => {
  const tag = fc.nat(62).map((number) => String(number).padStart(2, '0'));
  const value = fc.string({ unit: 'binary', minLength: 1, maxLength: 99 });
  const fields = fc.uniqueArray(fc.tuple(tag, value), { selector: ([name]) => name });

  it("agrees with promptparse's checksum", async () => {
    const agrees = fc.property(fc.string(), (text) => crc16(text) === checksum(text));
    await fc.assert(agrees, SEEDED);
  });

  it('reads what it writes, in any script', async () => {
    const roundTrips = fc.property(fields, (written) => {
      expect([...readQr(writeQr(written))]).toEqual(written);
    });
    await fc.assert(roundTrips, SEEDED);
  });

  it('notices any one changed character', async () => {
    const character = fc.constantFrom(...'0123456789ABCDEF.-ก');
    const notices = fc.property(fc.nat(VECTOR.length - 1), character, (at, other) => {
      fc.pre(VECTOR[at] !== other);
      const changed = VECTOR.slice(0, at) + other + VECTOR.slice(at + 1);
      expect(() => readQr(changed)).toThrow(MalformedQr);
    });
    await fc.assert(notices, SEEDED);
  });

  it('either accounts for every character or says that the text is malformed', async () => {
    const noise = fc.string({ unit: fc.constantFrom(...'0000011236 -ก😀'), maxLength: 16 });
    const accounts = fc.property(noise, (text) => {
      let read;
      try {
        read = [...readFields(text)];
      } catch (error) {
        return error instanceof MalformedQr;
      }
      const lengthOf = (content: string) => String([...content].length).padStart(2, '0');
      return read.map(([name, content]) => name + lengthOf(content) + content).join('') === text;
    });
    await fc.assert(accounts, SEEDED);
  });
});

describe('the code for test mode', () => {
  it('is a dynamic bill payment in baht', () => {
    const order = newOrder('THB', { amount: { value: 125_000, currency: 'THB' } });
    const qr = parse(sandboxPromptPayQr(order), true)!;
    const tags = ['00', '01', '53', '54', '58'].map((tag) => qr.getTagValue(tag));
    expect(tags).toEqual(['01', '12', '764', '1250.00', 'TH']);
    expect(qr.getTagValue('30', '00')).toBe('A000000677010112');
    expect(qr.getTagValue('30', '02')).toBe(order.id.slice(0, 20));
    expect(qr.getTagValue('30', '03')).toBe(order.id.slice(20));
    expect(qr.getTagValue('62', '07')).toBe(`TEST${order.id.slice(20)}`);
  });

  it("names a biller whose tax id fails Thailand's check digit", () => {
    const biller = parse(sandboxPromptPayQr(newOrder('THB')), true)!.getTagValue('30', '01')!;
    const digits = [...biller].map(Number);
    const sum = digits.slice(0, 12).reduce((total, digit, at) => total + digit * (13 - at), 0);
    expect(biller).toMatch(/^\d{15}$/);
    expect(digits[12]).not.toBe((11 - (sum % 11)) % 10);
  });

  it('does not pass another currency off as baht', () => {
    expect(() => sandboxPromptPayQr(newOrder('CNY'))).toThrow('in THB, not CNY');
  });
});
