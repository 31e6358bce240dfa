import type { Recorder } from './recorder.js';

/** Another merchant, since closing is final. */
export async function suspendAndClose({ gateway: { admin } }: Recorder) {
  const { id } = await admin.ok('POST', '/v1/merchants', { name: 'Closed Press' });
  const path = `/v1/admin/merchants/${id}`;
  await admin.ok('POST', `${path}/suspend`, { reason: 'The fees are overdue.' });
  await admin.ok('POST', `${path}/resume`);
  await admin.ok('POST', `${path}/close`, { reason: 'At their request.' });
}
