import { ApiProperty } from '@nestjs/swagger';
import type { DeliveryEvent, PaymentEvent } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import type { Money } from '#libs/money';
import { TimeProperty } from '#libs/runtime/http';
import type { EvidencePaymentView } from './payment-section.js';
import type { Recorded } from './stored-events.js';
import { countText, moneyText, nameText } from './wording.js';

export class TimelineEntryView {
  @TimeProperty()
  time!: string;

  @ApiProperty({ enum: ['payment', 'delivery'] })
  source!: string;

  @ApiProperty({ type: 'integer', description: 'Of the event, in that stream.' })
  revision!: number;

  @ApiProperty({ description: "The event's type." })
  type!: string;

  @ApiProperty({ description: 'What happened, in English. The wording may change.' })
  description!: string;
}

export interface History {
  payment: EvidencePaymentView;
  paymentEvents: Recorded<PaymentEvent>[];
  deliveryEvents: Recorded<DeliveryEvent>[];
}

const EXPIRIES: Record<string, string> = {
  ttl: 'The time allowed for downloading ran out.',
  byte_budget: 'The link was closed after too many unfinished downloads.',
  unconfirmed: 'The time allowed for confirming ran out. The receipt stands.',
};

/** Both streams merged, oldest first. */
export function timelineOf(history: History): TimelineEntryView[] {
  const { payment, paymentEvents, deliveryEvents } = history;
  const hasLink = deliveryEvents.some(({ event }) => event.type === 'DeliveryReady');
  const first = deliveryEvents[0]?.event;
  const isOwnSupply =
    first?.type === 'DeliveryCreated' && ['keys', 'license'].includes(first.deliveryType);
  return [
    ...entriesOf('payment', paymentEvents, ({ event }) => describePayment(event, payment)),
    ...entriesOf('delivery', deliveryEvents, (recorded) =>
      describeDelivery(recorded, hasLink, isOwnSupply),
    ),
  ]
    .sort((left, right) => left.order - right.order)
    .map(({ entry }) => entry);
}

export function isPayer(actor: string): boolean {
  return actor.startsWith('payer:');
}

function entriesOf<Event extends { type: string }>(
  source: string,
  events: Recorded<Event>[],
  describe: (recorded: Recorded<Event>) => string | undefined,
): { order: number; entry: TimelineEntryView }[] {
  let order = 0;
  return events
    .filter(({ event }) => event.type !== 'WebhookRaised' && event.type !== 'DownloadAdvanced')
    .map((recorded) => {
      const { event, revision, recordedAt } = recorded;
      // Replicas' clocks differ, and must not reorder a stream.
      order = Math.max(order, recordedAt);
      const description = describe(recorded) ?? `${nameText(event.type)}.`;
      const time = timestamp(recordedAt);
      return { order, entry: { time, source, revision, type: event.type, description } };
    });
}

type Descriptions = Partial<Record<PaymentEvent['type'], string>>;

const OF_TRIAL: Descriptions = {
  PaymentCreated: 'A free trial was requested.',
  PaymentSucceeded: 'The trial began, with nothing charged.',
};

const OF_FREE_COPY: Descriptions = {
  PaymentCreated: 'A free copy was requested with a coupon.',
  PaymentSucceeded: 'The free copy was given, with nothing charged.',
  RefundRequested: 'The merchant asked to take the free copy back.',
  RefundSucceeded: 'The free copy was taken back.',
};

function describePayment(event: PaymentEvent, payment: EvidencePaymentView): string | undefined {
  const { amount, channel, discount } = payment;
  if (amount.value === 0) return (discount ? OF_FREE_COPY : OF_TRIAL)[event.type];
  const part = (value: number): Money => ({ value, currency: amount.currency });
  switch (event.type) {
    case 'PaymentCreated':
      return `A payment of ${moneyText(amount)} was requested through ${channel}.`;
    case 'PaymentSucceeded':
      return `The payment succeeded${event.late ? ', after it had expired or been cancelled' : ''}.`;
    case 'RefundRequested':
      return `A refund of ${moneyText(part(event.amount))} was requested (${event.refundId}).`;
    case 'RefundPostponed':
      return `Refund ${event.refundId} had no outcome at the channel yet.`;
    case 'RefundSucceeded':
      return `${moneyText(part(event.amount))} was refunded (${event.refundId}).`;
    case 'RefundFailed':
      return `Refund ${event.refundId} failed (${event.code}).`;
    default:
      return undefined;
  }
}

function describeDelivery(
  { event, actor }: Recorded<DeliveryEvent>,
  hasLink: boolean,
  isOwnSupply: boolean,
): string | undefined {
  switch (event.type) {
    case 'DeliveryCreated':
      if (event.reissue) return `The delivery was made to replace ${event.reissue.replacesId}.`;
      return event.editionId
        ? 'The merchant offered a new edition to the buyer.'
        : 'The merchant ordered the delivery.';
    case 'CallbackRequested':
      return "A call to the merchant's server was queued, asking it to fulfil the order.";
    case 'DeliveryPreparing':
      return 'The gateway began to prepare the delivery.';
    case 'DeliveryEncrypting':
      return "The gateway began to encrypt the file to the recipient's key.";
    case 'DeliveryReady':
      return `The file matched its checksum, and a link valid until ${event.expiresAt} was issued.`;
    case 'DownloadStarted':
      return `Someone who had the link asked for ${countText(event.end - event.start, 'byte')}${event.start > 0 ? `, from byte ${event.start} on` : ''}.`;
    case 'DownloadFinished':
      return 'The gateway sent the last of the bytes asked for.';
    case 'DownloadAbandoned':
      if (event.voidsCopy) return 'The last bytes were never sent, so the link was opened again.';
      return `A download broke off${event.bytesSent === undefined ? '' : ` after ${countText(event.bytesSent, 'byte')}`}.`;
    case 'DeliveryDelivered':
      if (isOwnSupply) return 'The gateway signed a receipt for the keys.';
      return hasLink
        ? 'The bytes sent came to cover the whole file, and the gateway signed a receipt.'
        : "The gateway signed a receipt for what the merchant's server answered.";
    case 'CopyDelivered':
      return 'A further copy of the whole file was sent.';
    case 'LinkSuspended':
      return 'The stored file was found damaged, and the link was kept open for its repair.';
    case 'LinkResumed':
      return `The stored file had been repaired, and the link was valid until ${event.expiresAt}.`;
    case 'LinkClosed':
      return 'The link was closed for good.';
    case 'ItemCompleted':
      if (event.replacesKey) return `The merchant replaced a key of item ${event.item}.`;
      return `${isOwnSupply ? 'The gateway' : "The merchant's server"} supplied item ${event.item}.`;
    case 'ItemFailed':
      return `Item ${event.item} could not be delivered (${event.code}).`;
    case 'ItemRetryRequested':
      return `${isRepair(actor) ? 'The operator' : 'The merchant'} had item ${event.item} tried again.`;
    case 'OrderSettled':
      return `The outcome was put on the buyer's page until ${event.expiresAt}.`;
    case 'GoodsShown':
      return 'The goods were shown for the first time since that receipt.';
    case 'DeliveryConfirmed':
      return isPayer(actor)
        ? "The delivery was confirmed with the payer's client secret."
        : 'The merchant marked the delivery as confirmed.';
    case 'DeliveryExpired':
      return EXPIRIES[event.reason];
    case 'DeliveryRevoked':
      return event.refundId
        ? `The delivery was revoked by refund ${event.refundId}.`
        : `The merchant revoked the delivery, giving the reason “${event.reason}”.`;
    case 'DeliveryReissued':
      return `The link was closed and replaced by ${event.successorId}, ${event.requestedBy === 'payer' ? "with the payer's client secret" : `at the ${isRepair(actor) ? 'operator' : 'merchant'}'s request`}.`;
    case 'DeliveryFailed':
      return `The delivery failed (${event.code}).`;
    default:
      return undefined;
  }
}

/** A service retries or reissues a delivery only when the operator has asked it to. */
function isRepair(actor: string): boolean {
  return actor.startsWith('service:');
}
