import type { TestMerchant } from '../../harness/index.js';
import { failDelivery, repair } from '../../harness/problems.js';
import type { Recorder } from './recorder.js';

/** The operator hands a failed delivery over to its merchant. */
export async function handOverProblem(recorder: Recorder, shop: TestMerchant) {
  const { delivery } = await failDelivery(shop);
  await repair(recorder.gateway, 'hand_over', { kind: 'failed_delivery', id: delivery.id });
  await recorder.waitFor('RepairFinished');
}
