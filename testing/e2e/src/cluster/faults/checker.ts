import { isDeepStrictEqual } from 'node:util';
import type { History, SaleRecord } from './history.js';

/** Every invariant that the history violates, each as `<rule>: <object>`. */
export function violations(history: History) {
  const { live, rebuilt } = history.readModels;
  return [
    ...history.surprises.map((reply) => `unexcused reply: ${reply}`),
    ...history.sales.flatMap((sale) =>
      ofSale(sale, history).map((rule) => `${rule}: ${sale.deliveryId}`),
    ),
    ...(history.deliveriesListed > history.sales.length ? ['created twice: a delivery'] : []),
    ...missingWebhooks(history).map((webhook) => `webhook never sent: ${webhook}`),
    ...Object.keys({ ...live, ...rebuilt })
      .filter((key) => !isDeepStrictEqual(live[key], rebuilt[key]))
      .map((key) => `read models differ: ${key}`),
  ];
}

function ofSale(sale: SaleRecord, { finalStates }: History) {
  const { downloads, revokedAt } = sale;
  const delivery = finalStates[sale.deliveryId];
  const files = downloads.flatMap(({ wholeFile }) => (wholeFile ? [wholeFile] : []));
  const broken = {
    'acknowledged write lost':
      finalStates[sale.paymentId]?.status !== 'succeeded' ||
      !delivery ||
      (revokedAt !== undefined && delivery.status !== 'revoked'),
    'never finished': !['delivered', 'revoked', undefined].includes(delivery?.status),
    'link used twice': files.length > 1,
    'wrong goods': files.some((checksum) => checksum !== sale.checksum),
    'goods without a receipt': files.length > 0 && !delivery?.receipt,
    'download after revocation': downloads.some(
      ({ begunAt, wasServed }) => wasServed && begunAt > (revokedAt ?? Infinity),
    ),
  };
  return Object.entries(broken).flatMap(([rule, isBroken]) => (isBroken ? [rule] : []));
}

export function missingWebhooks({
  sales,
  finalStates,
  webhooks,
}: Pick<History, 'sales' | 'finalStates' | 'webhooks'>) {
  const received = new Set(webhooks.map(({ type, objectId }) => `${type} ${objectId}`));
  const due = sales.flatMap(({ paymentId, deliveryId, sawReady }) => {
    const delivery = finalStates[deliveryId];
    return [
      `payment_intent.succeeded ${paymentId}`,
      ...(sawReady || delivery?.access ? [`delivery.ready ${deliveryId}`] : []),
      ...(delivery?.receipt ? [`delivery.delivered ${deliveryId}`] : []),
      ...(delivery?.status === 'revoked' ? [`delivery.revoked ${deliveryId}`] : []),
    ];
  });
  return due.filter((webhook) => !received.has(webhook));
}
