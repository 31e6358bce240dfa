import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAY_MS, timestamp } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import {
  activate,
  announceStatus,
  deactivate,
  expireNow,
  reinstate,
  revoke,
  update,
} from './license.decider.js';
import { evolve } from './license.state.js';
import { fileExpiresAt, validityOf } from './validity.js';

const given = deciderSpec(evolve);
const NOW = Date.parse('2026-05-27T09:30:00Z');
const END = NOW + DAY_MS;

const issued = {
  type: 'LicenseIssued',
  licenseId: 'lic_1',
  maxActivations: 2,
  expiresAt: timestamp(END),
};
const seat = (activationId: string) => ({ type: 'LicenseActivated', activationId });
const freed = (activationId: string) => ({ type: 'LicenseDeactivated', activationId });
const revoked = { type: 'LicenseRevoked', revokedAt: timestamp(NOW) };
const activating =
  (activationId: string, now = NOW, purchase = {}) =>
  (license: any) =>
    activate(license, validityOf(license, purchase, now), { activationId }, now);

describe('an activation', () => {
  it('takes a free seat, and no second one', () => {
    given(issued, seat('a')).when(activating('b')).thenEmits(seat('b'));
    given(issued, seat('a'), seat('b')).when(activating('b')).thenNothing();
  });

  it('is refused at the limit, until a seat is freed', () => {
    given(issued, seat('a'), seat('b')).when(activating('c')).thenRefused('activation_limit');
    given(issued, seat('a'), seat('b'), freed('a')).when(activating('c')).thenEmits(seat('c'));
  });

  it('is refused from the moment of expiry, and after a revocation or a refund', () => {
    given(issued)
      .when(activating('a', END - 1))
      .thenEmits(seat('a'));
    given(issued, seat('a')).when(activating('a', END)).thenRefused('invalid_state');
    given(issued, revoked).when(activating('a')).thenRefused('invalid_state');
    given(issued)
      .when(activating('a', NOW, { reason: 'refunded' }))
      .thenRefused('invalid_state');
  });

  it('can be undone once, also on a revoked licence', () => {
    const freeing = (license: any) => deactivate(license, 'a', NOW);
    given(issued, seat('a'), revoked).when(freeing).thenEmits(freed('a'));
    given(issued, seat('a'), freed('a')).when(freeing).thenNothing();
  });
});

describe('the merchant', () => {
  it('changes one term and keeps the other, and takes no seat away', () => {
    const lowering = (license: any) => update(license, { maxActivations: 1 }, NOW);
    const after = given(issued, seat('a'), seat('b'))
      .when(lowering)
      .thenEmits({ type: 'LicenseUpdated', maxActivations: 1, expiresAt: issued.expiresAt });
    expect(after.activations).toHaveLength(2);
    expect(lowering(after)).toEqual([]);
  });

  it('expires a test licence once', () => {
    const after = given(issued)
      .when((license) => expireNow(license, NOW + 500))
      .thenEmits({ expiresAt: timestamp(NOW) });
    expect(validityOf(after, {}, NOW + 500).reason).toBe('expired');
    expect(expireNow(after, END)).toEqual([]);
  });

  it('can undo their own revocation, but no refund', () => {
    given(issued, revoked)
      .when((license) => revoke(license, NOW))
      .thenNothing();
    given(issued, revoked)
      .when((license) => reinstate(license, {}, NOW))
      .thenEmits({ type: 'LicenseReinstated' });
    given(issued, revoked)
      .when((license) => reinstate(license, { reason: 'refunded' }, NOW))
      .thenRefused('invalid_state');
  });

  it('is told of each change of status once', () => {
    const announcing = (license: any) => announceStatus(license, { reason: 'refunded' }, NOW);
    const changed = { type: 'LicenseStatusChanged', status: 'revoked' };
    given(issued).when(announcing).thenEmits(changed);
    given(issued, changed).when(announcing).thenNothing();
  });
});

it.each([
  ['30 days', {}, 30],
  ['the rest of the licence', { endsAt: NOW + 3 * DAY_MS }, 3],
  ['the paid period and a day', { renewsAt: NOW + 7 * DAY_MS }, 8],
  ['a day, if the bill is late', { renewsAt: NOW - 7 * DAY_MS }, 1],
])('gives a licence file %s', (_, validity, days) => {
  expect(fileExpiresAt(validity, NOW)).toBe(NOW + days * DAY_MS);
});

it('never gives out a seat beyond the limit, whichever stale states the replicas decide on', () => {
  const instance = fc.constantFrom(...'abcdef');
  const step = fc.record({
    lag: fc.nat(3),
    command: fc.oneof(
      { weight: 5, arbitrary: fc.record({ take: instance }) },
      { weight: 2, arbitrary: fc.record({ free: instance }) },
      { weight: 1, arbitrary: fc.record({ limit: fc.integer({ min: 1, max: 4 }) }) },
    ),
  });
  let refusals = 0;
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 60 }), (steps) => {
    const states = [given(issued).state()];
    const model = { seats: new Set<string>(), limit: 2 };
    for (const { lag, command } of steps as any[]) {
      const decide = (license: any) => {
        if (command.free) return deactivate(license, command.free, NOW);
        if (command.limit) return update(license, { maxActivations: command.limit }, NOW);
        try {
          return activating(command.take)(license);
        } catch (error: any) {
          expect(error.code).toBe('activation_limit');
          refusals++;
          return [];
        }
      };
      // An append from a stale state conflicts, and must have left no trace in it.
      const stale = states.at(-1 - lag) ?? states[0];
      const copy = structuredClone(stale);
      decide(stale).reduce(evolve, stale);
      expect(stale).toEqual(copy);
      const latest = decide(states.at(-1)).reduce(evolve, states.at(-1));
      states.push(latest);

      if (command.free) model.seats.delete(command.free);
      else if (command.limit) model.limit = command.limit;
      else if (model.seats.size < model.limit) model.seats.add(command.take);
      expect(latest.activations.map((one: any) => one.activationId)).toEqual([...model.seats]);
    }
  });
  fc.assert(property, { seed: 19, numRuns: 200 });
  expect(refusals).toBeGreaterThan(200);
});
