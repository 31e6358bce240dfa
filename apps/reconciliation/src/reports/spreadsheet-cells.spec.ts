import { expect, it } from 'vitest';
import { asLiteral, inMajorUnits } from './spreadsheet-cells.js';

it.each([
  [58_103, 'THB', '581.03'],
  ['58103.00', 'THB', '581.03'],
  ['-2.97', 'USD', '-0.0297'],
  ['0.00', 'USD', '0.00'],
  [1500, 'JPY', '1500'],
  ['45.50', 'JPY', '45.5'],
  [1500, 'KWD', '1.500'],
  ['9007199254740991.01', 'USD', '90071992547409.9101'],
])('writes %s minor units of %s as %s', (amount, currency, expected) => {
  expect(inMajorUnits(amount, currency)).toBe(expected);
});

it.each([
  '4200002026052712345678901234',
  '007',
  '12E5',
  '1/2',
  '2026-05-27',
  '9:30 PM',
  'Mar 1',
  '5月27日',
  '50%',
  '$5',
  '(5)',
  'TRUE',
])('keeps %s as text', (text) => {
  expect(asLiteral(text)).toBe(`'${text}`);
});

it.each(['', 'Guide 2', '季度报告', '01KSM4T9QZ7B3D5F8H2JX4K7M2', "'=1+1"])(
  'leaves %j alone',
  (text) => {
    expect(asLiteral(text)).toBe(text);
  },
);
