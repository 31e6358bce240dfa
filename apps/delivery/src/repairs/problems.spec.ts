import { expect, it } from 'vitest';
import { isSuperseded } from './problems.js';

const failed: any = { id: 'a', status: 'failed', createdAt: '2026-05-27T10:00:00Z' };
const later = { id: 'b', status: 'ready', createdAt: '2026-05-27T11:00:00Z' };

it.each([
  ['a later delivery', {}, true],
  ['one made in the same second', { createdAt: failed.createdAt }, true],
  ['a later one that the buyer let expire', { status: 'expired' }, true],
  ['an earlier delivery', { createdAt: '2026-05-27T09:00:00Z' }, false],
  ['one that failed too', { status: 'failed' }, false],
  ['one that was revoked', { status: 'revoked' }, false],
  ['another block of the bundle', { block: 1 }, false],
  ['a new edition', { editionId: 'ed_1' }, false],
])('takes %s for a failed one’s replacement: %j %s', (_, fields, expected) => {
  expect(isSuperseded(failed, [failed, { ...later, ...fields }])).toBe(expected);
});
