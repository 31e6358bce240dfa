import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { PREPARATION_DOCUMENT_FOLD, PREPARATION_FOLD } from './preparation.state.js';

const given = deciderSpec(PREPARATION_FOLD.evolve);
const requested = { type: 'PreparationRequested' };
const blob = { blobKey: 'payloads/one', size: 3 };
const encrypted = {
  type: 'PreparationCompleted',
  goods: { ...blob, ephemeralPublicKey: 'key' },
  blocksDigest: 'digest',
};

it('has a payload only for encrypted goods', () => {
  expect(given(requested, encrypted).state().payload).toEqual({ ...blob, blocksDigest: 'digest' });
  expect(given(requested, { ...encrypted, goods: blob }).state().payload).toBeUndefined();
});

it.each(['PreparationFailed', 'PreparationReleased'])('has no payload after %s', (type) => {
  expect(given(requested, encrypted, { type }).state().payload).toBeUndefined();
});

it('keeps the payload out of the stored document', () => {
  const document = deciderSpec(PREPARATION_DOCUMENT_FOLD.evolve)(requested, encrypted).state();
  expect(document).toEqual({ ...given(requested, encrypted).state(), payload: undefined });
});
