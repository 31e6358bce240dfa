import { Api } from '../../harness/index.js';
import { PLAN } from '../../harness/subscriber.js';
import type { Recorder } from './recorder.js';

/** Another merchant, since closing is final. */
export async function suspendAndClose({ gateway }: Recorder) {
  const { admin } = gateway;
  const { id, test } = await admin.ok('POST', '/v1/merchants', { name: 'Closed Press' });
  const shop = new Api(gateway, test.api_key);
  const service = await shop.ok('POST', '/v1/services', {
    name: 'Monthly letter',
    settlement_currency: 'USD',
    endpoint: 'none',
    payment_methods: { subscription: true },
    pricing: { subscription: [PLAN] },
    accepted_channels: ['alipay'],
  });
  await shop.ok('PATCH', `/v1/services/${service.id}/activate`);
  const request = { service_id: service.id, plan_id: PLAN.plan_id, channel: 'alipay' };
  const subscription = await shop.ok('POST', '/v1/subscriptions', request);
  const advance = () => shop.ok('POST', `/v1/sandbox/subscriptions/${subscription.id}/advance`);
  await shop.ok('POST', `/v1/sandbox/payment-intents/${subscription.first_payment.id}/pay`);
  await advance();
  const path = `/v1/admin/merchants/${id}`;
  await admin.ok('POST', `${path}/suspend`, { reason: 'The fees are overdue.' });
  await advance();
  await shop.ok('POST', `/v1/subscriptions/${subscription.id}/cancel`, {});
  await admin.ok('POST', `${path}/resume`);
  await admin.ok('POST', `${path}/close`, { reason: 'At their request.' });
}
