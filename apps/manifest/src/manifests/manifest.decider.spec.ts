import { describe, expect, it } from 'vitest';
import { MANIFEST_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { type Action, ClaimLost, move, save, voidClaim } from './manifest.decider.js';
import type { Changes } from './terms.js';

const given = deciderSpec(MANIFEST_FOLD.evolve);
const price = { amount: 99, currency: 'USD' };
const plan = { ...price, planId: 'starter', name: 'Starter', interval: 'monthly', features: [] };
const rate = { ...price, unit: 'page', interval: 'monthly' };
const terms = {
  name: 'Reports',
  acceptedChannels: ['alipay'],
  settlementCurrency: 'USD',
  sealedEndpoint: 'sealed',
};
const registered = {
  type: 'ManifestRegistered',
  ...terms,
  paymentMethods: ['one_time'],
  oneTimePrices: [price],
  qrMode: 'dynamic',
};
const voided = { type: 'ManifestNameClaimVoided' };
const saving = (changes: Changes, claimedIn?: number) => (manifest: any) =>
  save(manifest, { serviceId: 's1', merchantId: 'm', livemode: false, changes, claimedIn, now: 0 });

describe('saving', () => {
  it('makes a draft that takes one-time payments', () => {
    const draft = given()
      .when(saving(terms, 0))
      .thenEmits({ type: 'ManifestRegistered', ...terms, paymentMethods: ['one_time'] });
    expect(draft).toMatchObject({ status: 'draft', isRevised: false });
  });

  it('needs an endpoint for a new service', () =>
    given()
      .when(saving({ ...terms, sealedEndpoint: undefined }, 0))
      .thenRefused('invalid_request'));

  it('keeps the status and whatever is left out, sibling keys included', () => {
    const updated = given(registered, { type: 'ManifestActivated' })
      .when(saving({ methods: { subscription: true }, plans: [plan] }))
      .thenEmits({
        type: 'ManifestUpdated',
        ...terms,
        paymentMethods: ['one_time', 'subscription'],
        oneTimePrices: [price],
      });
    expect(updated).toMatchObject({ status: 'active', isRevised: true });
  });

  it.each<[string, Changes]>([
    ['at least one', { methods: { one_time: false } }],
    ['must list a plan', { methods: { subscription: true } }],
    ['must not repeat a plan_id', { plans: [plan, plan] }],
    ['must list a price', { methods: { cumulative: true } }],
    ['a unit twice', { cumulativePrices: [rate, rate] }],
    ['exactly one price', { qrMode: 'static', oneTimePrices: [] }],
    ['exactly one price', { qrMode: 'static', oneTimePrices: [price, price] }],
    [
      'must enable one_time',
      { qrMode: 'static', plans: [plan], methods: { one_time: false, subscription: true } },
    ],
  ])('refuses merged terms with "%s"', (message, changes) => {
    expect(() => saving(changes)(given(registered).state())).toThrow(message);
  });
});

describe('a claim on a name', () => {
  it('allows a rename, after which it cannot be voided', () => {
    const renamed = given(registered)
      .when(saving({ name: 'Guides' }, 1))
      .thenEmits({ type: 'ManifestUpdated', name: 'Guides' });
    expect(voidClaim(renamed, { serviceId: 's1', nameEpoch: 1 }, 0)).toEqual([]);
  });

  it.each([
    ['a rename with no claim', [registered], undefined],
    ['a rename whose claim was voided', [registered, voided], 1],
    ['a registration whose claim was voided', [voided], 0],
    ['a service deleted meanwhile', [registered, { type: 'ManifestDeleted' }], 1],
  ])('is lost for %s', (_, history, epoch) => {
    const manifest = given(...history).state();
    expect(() => saving({ ...terms, name: 'Guides' }, epoch)(manifest)).toThrow(ClaimLost);
  });
});

describe('the lifecycle', () => {
  const histories: Record<string, string[]> = {
    draft: [],
    active: ['ManifestActivated'],
    paused: ['ManifestActivated', 'ManifestPaused'],
    deprecated: ['ManifestActivated', 'ManifestDeprecated'],
  };
  const actions: Action[] = ['activate', 'pause', 'resume', 'deprecate', 'delete'];
  const NO = 'refused';

  it.each([
    ['draft', ['active', NO, NO, NO, 'deleted']],
    ['active', ['active', 'paused', 'active', 'deprecated', NO]],
    ['paused', [NO, 'paused', 'active', 'deprecated', 'deleted']],
    ['deprecated', [NO, NO, NO, 'deprecated', 'deleted']],
  ])('leads from %s to %j', (status, outcomes) => {
    const start = given(registered, ...histories[status]!.map((type) => ({ type })));
    for (const [at, outcome] of outcomes.entries()) {
      const step = start.when((manifest) => move(manifest, actions[at]!, 0));
      if (outcome === NO) step.thenRefused('invalid_state');
      else if (outcome === status) step.thenNothing();
      else expect(step.thenEmits({}).status).toBe(outcome);
    }
  });

  it('names what is allowed instead', () => {
    expect(() => move(given(registered).state(), 'pause', 0)).toThrow('activate or delete');
  });

  it('ends with deletion', () =>
    given(registered, { type: 'ManifestDeleted' })
      .when((manifest) => move(manifest, 'activate', 0))
      .thenRefused('not_found'));
});
