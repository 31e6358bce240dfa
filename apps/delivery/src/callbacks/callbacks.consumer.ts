import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import {
  type Delivery,
  type EventOf,
  type MerchantAccess,
  sealedAs,
  streamId,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { deadline, existing } from '#libs/kernel';
import { type EventSource, OnEvent, OnEventWith } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Orders } from '../dynamic/orders.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { fail, fulfilByCallback, startPreparing } from '../lifecycle/lifecycle.decider.js';
import { Receipts } from '../receipts/receipts.js';
import { readCallbackAnswer } from './callback-format.js';

/** Moves a `callback` or `dynamic` delivery along as webhook-dispatcher reports on its calls. */
@Controller()
export class CallbacksConsumer {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly orders: Orders,
    private readonly receipts: Receipts,
    private readonly buyers: BuyerKeys,
    private readonly keyring: Keyring,
  ) {}

  @OnEventWith('delivery', 'CallQueued', 'deliveryId')
  async queued(@Payload() { deliveryId, itemKey }: EventOf<'CallQueued'>): Promise<void> {
    if (deliveryId && !itemKey) await this.deliveries.change(deliveryId, startPreparing);
  }

  @OnEventWith('delivery', 'CallSucceeded', 'deliveryId')
  async answered(
    @Payload() event: EventOf<'CallSucceeded'>,
    @Ctx() source: EventSource,
  ): Promise<void> {
    const { deliveryId, sealedResponse, deliverables } = event;
    if (!deliveryId) return;
    if (deliverables) return this.orders.settle(deliveryId, callIdIn(source), { deliverables });
    const stored = existing(await this.deliveries.find(deliveryId));
    const issue = await this.receipts.issuerFor(stored);
    const key = await this.buyers.of(stored);
    const answer = key.open(existing(sealedResponse), sealedAs('call-response', stored)) ?? '';
    await this.deliveries.change(deliveryId, (delivery, now, headHash) => {
      const access = this.accessIn(answer, delivery, now);
      return fulfilByCallback(delivery, issue(now, headHash), access);
    });
  }

  @OnEvent('delivery', 'CallDropped')
  async dropped(
    @Payload() event: EventOf<'CallDropped'>,
    @Ctx() source: EventSource,
  ): Promise<void> {
    const { deliveryId, reason, sealedRefusal: sealedMessage, sealedExcerpt } = event;
    if (!deliveryId) return;
    const [code, callId] = ['callback_failed', callIdIn(source)];
    if (callId !== deliveryId)
      return this.orders.settle(deliveryId, callId, {
        code,
        cause: reason,
        sealedMessage,
        sealedExcerpt,
      });
    await this.deliveries.change(deliveryId, (d, now) => fail(d, { code, message: reason }, now));
  }

  @OnEvent('delivery', 'CallCancelled')
  async cancelled(
    @Payload() { deliveryId }: EventOf<'CallCancelled'>,
    @Ctx() source: EventSource,
  ): Promise<void> {
    const delivery = deliveryId && (await this.deliveries.find(deliveryId));
    if (delivery) await this.orders.returnStock(delivery, callIdIn(source));
  }

  private accessIn(text: string, delivery: Delivery, now: number): MerchantAccess | undefined {
    const answer = readCallbackAnswer(text);
    if (!answer) return undefined;
    return {
      sealedUrl: this.keyring.seal(answer.url, sealedAs('access-url', delivery)),
      expiresAt: answer.expiresAt ?? deadline(now, delivery.ttlSeconds),
    };
  }
}

function callIdIn({ stream }: EventSource): string {
  return existing(streamId('call', stream));
}
