import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { advance, cancel, isOwed } from './edition.decider.js';
import { EDITION_FOLD } from './edition.state.js';

const given = deciderSpec(EDITION_FOLD.evolve);
const started = { type: 'EditionStarted', fulfillment: { checksum: 'new' }, total: 60 };
const counts = { offered: 40, skipped: 10, failed: 0 };
const advanced = { type: 'EditionAdvanced', position: 50, ...counts };
const [cancelled, ended] = [
  { type: 'EditionCancelled' },
  { type: 'EditionEnded', endedAt: 'then' },
];
const batch = (fields) => (edition) =>
  advance(edition, { from: 0, to: 50, ...counts, isLast: false, ...fields }, 0);

it('counts a batch once', () => {
  given(started).when(batch({})).thenEmits(advanced);
  given(started, advanced).when(batch({})).thenNothing();
});

it('records nothing while it waits at the same payment', () => {
  given(started)
    .when(batch({ to: 0 }))
    .thenNothing();
});

it('counts the batch that a cancellation met, and stays cancelled', () => {
  given(started, cancelled)
    .when(batch({ isLast: true }))
    .thenEmits(advanced, { type: 'EditionEnded' });
  expect(given(started, cancelled, advanced, ended).state()).toMatchObject({
    status: 'cancelled',
    ...counts,
  });
});

it('cancels only what is running', () => {
  const stop = (edition) => cancel(edition, 0);
  given(started).when(stop).thenEmits(cancelled);
  given(started, cancelled).when(stop).thenNothing();
  given(started, ended).when(stop).thenRefused('invalid_state');
});

const old = { checksum: 'old', status: 'delivered', createdAt: '2026-01-01T00:00:00Z' };
const revoked = { ...old, status: 'revoked', revocation: { at: '2026-02-01T00:00:00Z' } };
const later = { ...old, createdAt: '2026-03-01T00:00:00Z' };

it.each([
  ['no delivery', [], true],
  ['an earlier file', [old], true],
  ['this file', [old, { ...old, checksum: 'new' }], false],
  ['a failed delivery of this file', [{ ...old, checksum: 'new', status: 'failed' }], true],
  ['a revoked delivery', [old, revoked], false],
  [
    'a revoked delivery that was reissued',
    [
      { ...revoked, replacement: {} },
      { ...later, reissue: {} },
    ],
    true,
  ],
  ['a new delivery since a revocation', [revoked, later], true],
  ['a reissue of another delivery since a revocation', [revoked, { ...later, reissue: {} }], false],
])('tells whether a buyer with %s is owed the edition', (_, deliveries, expected) => {
  expect(isOwed(deliveries, 'new')).toBe(expected);
});
