import { expect, it } from 'vitest';
import { searchTextOf } from './search-text.js';

const TAIL = '01MBAKKNK47ZKYEQF5NG5MGA7S';

it.each([
  [`Payment ID: pi_${TAIL}.`, `pi_${TAIL}`],
  [`รหัสการชำระเงิน: pi_${TAIL}`, `pi_${TAIL}`],
  [`pi_${TAIL}_secret_05e7`, `pi_${TAIL}`],
  [`my link https://pay.example/v1/access/del_${TAIL}/page?token=eyJ is dead`, `del_${TAIL}`],
  [`(re_${TAIL}01)`, `re_${TAIL}01`],
  ['Mei Lin <mei+books@example.com>', 'mei+books@example.com'],
  ['mailto:mei@example.com?subject=Help', 'mei@example.com'],
  ['https://pay.example/purchases#a.secret', 'https://pay.example/purchases'],
  [' Order #1042 ', 'Order #1042'],
  [`api_${TAIL}`, `api_${TAIL}`],
  ['https://shop.example/orders#7', 'https://shop.example/orders#7'],
])('searches %s as %s', (typed, text) => {
  expect(searchTextOf(typed)).toBe(text);
});
