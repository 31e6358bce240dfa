import { expect, it } from 'vitest';
import { MINUTE_MS } from '#libs/kernel';
import { canFinish, newAttempt, pageOf } from './attempt.js';

it('can be finished for half an hour, with the secret that began it', () => {
  const attempt = newAttempt('operator', null, 'secret', 0);
  expect(canFinish(attempt, 'secret', 30 * MINUTE_MS - 1)).toBe(true);
  expect(canFinish(attempt, 'secret', 30 * MINUTE_MS)).toBe(false);
  expect(canFinish(attempt, '', 0)).toBe(false);
});

it.each([
  ['/operator/merchants?q=茶&sso_error=denied#top', '/operator/merchants?q=%E8%8C%B6'],
  ['/operator/a\r\nb', '/operator/ab'],
  ['https://elsewhere.example/operator', '/operator'],
  ['//elsewhere.example/operator', '/operator'],
  ['/\\elsewhere.example', '/operator'],
  ['@elsewhere.example/operator/tokens', '/operator'],
  ['/operator/%2e%2e/v1/access/del_1', '/operator'],
  ['/operators', '/operator'],
  ['/dashboard', '/operator'],
  [`/operator/${'x'.repeat(500)}`, '/operator'],
])('returns from %j to %s', (wanted, page) => {
  expect(pageOf('operator', wanted)).toBe(page);
});
