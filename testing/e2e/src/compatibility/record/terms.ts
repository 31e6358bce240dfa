import { digitalReport, multipart, sendReport } from '../../harness/confirmations.js';
import type { TestMerchant } from '../../harness/index.js';
import { setTerms } from '../../harness/terms.js';
import type { Recorder } from './recorder.js';

/** An attachment takes room in a quota, and an erasure frees it. */
export async function useQuota(recorder: Recorder, shop: TestMerchant) {
  const { gateway } = recorder;
  await setTerms(gateway, shop, { limits: { storage_bytes: 1e9 } });
  const payer = { email: 'reported@shop.example' };
  const { id } = await shop.paidPayment({ payer });
  await sendReport(
    gateway,
    shop.token,
    multipart(digitalReport(id), new File(['Sent'], 'proof.txt')),
  );
  await shop.ok('POST', '/v1/buyers/erase', payer);
  await recorder.waitFor('ConfirmationAttachmentsDeleted');
  await setTerms(gateway, shop, { limits: { storage_bytes: 'default' } });
}
