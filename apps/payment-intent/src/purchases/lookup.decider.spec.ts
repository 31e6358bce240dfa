import { describe, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { complete, LOOKUP_FOLD } from './lookup.decider.js';

const given = deciderSpec(LOOKUP_FOLD.evolve);
const requested = (...buyerKeyIds: string[]): any => ({ type: 'LookupRequested', buyerKeyIds });
const mail = (expiresAt: string): any => [{ type: 'MailRequested', sealedBody: expiresAt }];
const finding =
  (...ids: string[]) =>
  (lookup: any) =>
    complete(lookup, ids, mail, 0);

describe('a lookup', () => {
  it('mails a link that lasts a day', () => {
    const expiresAt = '1970-01-02T00:00:00Z';
    given(requested('bk_1'))
      .when(finding('pi_1'))
      .thenEmits(
        { type: 'LookupCompleted', paymentIntentIds: ['pi_1'], expiresAt },
        { type: 'MailRequested', sealedBody: expiresAt },
      );
  });

  it('mails nobody who has not paid', () => {
    given(requested('bk_1')).when(finding()).thenEmits({ type: 'LookupCompleted' });
    given(requested()).when(finding('pi_1')).thenNothing();
  });

  it('mails once', () => {
    given(requested('bk_1'), { type: 'LookupCompleted', paymentIntentIds: [], expiresAt: '' })
      .when(finding('pi_1'))
      .thenNothing();
  });
});
