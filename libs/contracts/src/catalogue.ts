import type { DescMessage, Message, MessageShape } from '@bufbuild/protobuf';
import { type Scope, scopeKey } from '#libs/kernel';
import { CRYPTO_WORKER_CATEGORIES } from './crypto-worker/events.js';
import { DELIVERY_CATEGORIES } from './delivery/events.js';
import { GATEWAY_CATEGORIES } from './gateway/events.js';
import { MANIFEST_CATEGORIES } from './manifest/events.js';
import { PAYMENT_INTENT_CATEGORIES } from './payment-intent/events.js';
import { PLATFORM_CATEGORIES } from './platform/events.js';
import { RECONCILIATION_CATEGORIES } from './reconciliation/events.js';
import { WEBHOOK_DISPATCHER_CATEGORIES } from './webhook-dispatcher/events.js';
import type * as delivery from './generated/itpay/events/v1/delivery_pb.js';
import type { EventMetadata as MetadataMessage } from './generated/itpay/events/v1/metadata_pb.js';
import type * as payment from './generated/itpay/events/v1/payment_pb.js';

/** The events that each category of stream may hold. A stream is named `<category>-<id>`. */
export const CATALOGUE = {
  ...PLATFORM_CATEGORIES,
  ...GATEWAY_CATEGORIES,
  ...PAYMENT_INTENT_CATEGORIES,
  ...DELIVERY_CATEGORIES,
  ...CRYPTO_WORKER_CATEGORIES,
  ...MANIFEST_CATEGORIES,
  ...WEBHOOK_DISPATCHER_CATEGORIES,
  ...RECONCILIATION_CATEGORIES,
} satisfies Record<string, DescMessage[]>;

/** A message as plain data: no Protobuf bookkeeping, and 64-bit integers as safe numbers. */
type Plain<Value> = Value extends bigint
  ? number
  : Value extends Message
    ? { [Field in keyof Value as Exclude<Field, keyof Message>]: Plain<Value[Field]> }
    : Value extends (infer Item extends Message)[]
      ? Plain<Item>[]
      : Value;

type AsEvent<Shape> =
  Shape extends Message<`itpay.events.v1.${infer Type}`> ? { type: Type } & Plain<Shape> : never;

export type Category = keyof typeof CATALOGUE;
export type EventIn<Of extends Category> = AsEvent<MessageShape<(typeof CATALOGUE)[Of][number]>>;
export type DomainEvent = EventIn<Category>;
export type EventType = DomainEvent['type'];
export type EventOf<Type extends EventType> = Extract<DomainEvent, { type: Type }>;
export type FieldsOf<Type extends EventType> = Omit<EventOf<Type>, 'type'>;

export type EventMetadata = Plain<MetadataMessage>;
export type IdempotencyMark = NonNullable<EventMetadata['idempotency']>;
export type EncryptionRequest = Plain<delivery.EncryptionRequest>;
export type Deliverables = Plain<delivery.Deliverables>;
export type Fulfillment = Plain<delivery.Fulfillment>;
export type Bundle = Plain<delivery.Bundle>;
export type LicenseTerms = Plain<delivery.LicenseTerms>;
export type OrderItem = Plain<delivery.OrderItem>;
export type MerchantAccess = Plain<delivery.MerchantAccess>;
export type Charge = Plain<payment.Charge>;
export type Discount = Plain<payment.Discount>;
export type Payer = Plain<payment.Payer>;
export type PreparedGoods = Plain<delivery.PreparedGoods>;

export function streamName(category: Category, id: string): string {
  return `${category}-${id}`;
}

/** The id in a stream's name, if the stream is of that category. */
export function streamId(category: Category, stream: string): string | undefined {
  return stream[category.length] === '-' && stream.startsWith(category)
    ? stream.slice(category.length + 1)
    : undefined;
}

/** Goods are known by their content, within one merchant and mode. */
export function goodsId(owner: Scope, checksum: string): string {
  return `${scopeKey(owner)}.${checksum}`;
}
