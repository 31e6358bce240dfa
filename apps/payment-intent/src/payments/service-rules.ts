import { type Manifest, takesPayments, takenDown } from '#libs/contracts';
import { invalidField, Refusal } from '#libs/kernel';
import type { Money } from '#libs/money';

/** The service, if it takes new payments through that channel, if one is named. */
export function openForPayments(service: Manifest | undefined, channel?: string): Manifest {
  if (!service || service.status === 'deleted') {
    const message = "service_id names no service in this key's mode.";
    throw new Refusal('service_not_found', message, { field: 'service_id' });
  }
  assertNotTakenDown(service);
  if (!takesPayments(service)) {
    const action = service.status === 'paused' ? 'resume' : 'activate';
    const message = `The service is not active. Call PATCH /v1/services/${service.serviceId}/${action} first.`;
    throw new Refusal('service_not_active', message, { field: 'service_id' });
  }
  if (channel !== undefined) checkAccepted(service, channel);
  return service;
}

export function assertNotTakenDown(service: Manifest | undefined): void {
  if (service?.takedown) throw takenDown('service');
}

export function checkAccepted({ acceptedChannels }: Manifest, channel: string): void {
  if (acceptedChannels.includes(channel)) return;
  throw invalidField(
    'channel',
    `must be one that the service accepts: ${acceptedChannels.join(', ')}`,
  );
}

/** `cumulative` services bill in arrears, and also collect by single payments. */
export function checkSinglePayment(service: Manifest, { value, currency }: Money): void {
  if (!service.paymentMethods.some((method) => method === 'one_time' || method === 'cumulative')) {
    throw invalidField('service_id', 'names a service that takes only subscriptions');
  }
  const [price] = service.oneTimePrices;
  if (
    service.qrMode === 'static' &&
    price &&
    (price.amount !== value || price.currency !== currency)
  ) {
    throw invalidField(
      'amount',
      `must be ${price.amount} ${price.currency}, the price on the service's static QR code`,
    );
  }
}
