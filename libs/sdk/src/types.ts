import type { Schemas } from '#libs/sdk/api-types';

export type { Schemas };

export type Coupon = Schemas['CouponView'];
export type Delivery = Schemas['DeliveryView'];
export type License = Schemas['LicenseView'];
export type Payment = Schemas['PaymentView'];
export type Refund = Schemas['RefundView'];
export type Service = Schemas['ServiceView'];
export type Subscription = Schemas['SubscriptionView'];
export type Withdrawal = Schemas['WithdrawalView'];

/** Something to upload. A stream can be read only once, so its upload is not retried. */
export type Content = { path: string } | Uint8Array | Blob | AsyncIterable<Uint8Array>;

type Filter = Schemas['CreateWebhookEndpointRequest']['enabled_events'][number];

export type EventType = Exclude<Filter, `${string}*`> | 'webhook.test';

interface DataByGroup {
  coupon: Coupon;
  delivery: Delivery;
  license: License;
  payment_intent: Payment;
  refund: Refund;
  subscription: Subscription;
  withdrawal: Withdrawal;
}

type DataOf<Type> = Type extends `${infer Group extends keyof DataByGroup}.${string}`
  ? DataByGroup[Group]
  : Record<string, unknown>;

/** The body of a webhook. Checking its `type` narrows its `data`. */
export type WebhookEvent<Type extends EventType = EventType> = Type extends unknown
  ? Omit<Schemas['WebhookEventView'], 'type' | 'data' | 'calls'> & {
      type: Type;
      data: DataOf<Type>;
    }
  : never;

/** The body of the call that a `callback` delivery makes. */
export interface DeliveryRequest {
  type: 'delivery.request';
  delivery_id: string;
  payment_intent_id: string;
  livemode: boolean;
  goods: { type: string; checksum: string };
  payer: { agent_id: string | null; human_id: string | null };
  metadata: Record<string, unknown>;
  created: string;
  created_at: string;
}
