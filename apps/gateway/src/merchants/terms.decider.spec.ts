import { it } from 'vitest';
import { MERCHANT_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { changeTerms } from './terms.decider.js';

const given = deciderSpec(MERCHANT_FOLD.evolve);
const created = { type: 'MerchantCreated', merchantId: 'm_1', name: 'Shop', createdAt: '' };
const changed = (overrides: object) => ({ type: 'MerchantTermsChanged', overrides });
const change = (terms: object) => (merchant: any) => changeTerms(merchant, terms, 0);

it('keeps the overrides that a change leaves out', () => {
  given(created, changed({ feePercent: '2' }))
    .when(change({ storageBytes: 0 }))
    .thenEmits(changed({ feePercent: '2', storageBytes: 0 }));
});

it('keeps the overrides through a change of who holds the money', () => {
  given(created, changed({ feePercent: '2' }), {
    type: 'MerchantTermsChanged',
    fundsHeldBy: 'operator',
  })
    .when(change({ feePercent: '2', fundsHeldBy: 'operator' }))
    .thenNothing();
});

it('changes nothing for a default that is in force', () => {
  given(created, changed({ feePercent: '2' }), changed({}))
    .when(change({ feePercent: 'default', fundsHeldBy: 'merchant' }))
    .thenNothing();
});
