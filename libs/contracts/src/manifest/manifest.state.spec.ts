import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { hasName, MANIFEST_FOLD, takesPayments } from './manifest.state.js';

const given = deciderSpec(MANIFEST_FOLD.evolve);
const registered = {
  type: 'ManifestRegistered',
  serviceId: 'a',
  merchantId: 'm_1',
  name: 'Atlas',
  fulfillment: { checksum: 'abc' },
};

it.each([
  [[], false],
  [['Activated'], true],
  [['Activated', 'Paused'], false],
  [['Activated', 'Paused', 'Resumed'], true],
  [['Activated', 'Deprecated'], true],
  [['Activated', 'Deprecated', 'Deleted'], false],
])('after %j, takes payments: %s', (steps, expected) => {
  const events = steps.map((step) => ({ type: `Manifest${step}` }));
  expect(takesPayments(given(registered, ...events).state())).toBe(expected);
});

it('loses its fulfillment in an update that has none', () => {
  expect(given(registered).state().fulfillment).toMatchObject({ checksum: 'abc' });
  const updated = { type: 'ManifestUpdated', name: 'Atlas' };
  expect(given(registered, updated).state().fulfillment).toBeUndefined();
});

it('gives up its name when it is deleted', () => {
  expect(hasName(given(registered).state(), 'Atlas')).toBe(true);
  expect(hasName(given(registered, { type: 'ManifestDeleted' }).state(), 'Atlas')).toBe(false);
});

it("is nobody's, and deleted, if its name claim was voided before it was registered", () => {
  const state = given({ type: 'ManifestNameClaimVoided' }).state();
  expect(state).toMatchObject({ merchantId: '', status: 'deleted' });
});
