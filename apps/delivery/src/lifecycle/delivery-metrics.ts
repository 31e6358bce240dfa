import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from 'prom-client';
import { type Delivery, DELIVERY_WEBHOOK_TYPES, type DeliveryEvent } from '#libs/contracts';
import { DELIVERY_TYPES } from '#libs/domain/fulfillment';
import { Clock, SECOND_MS } from '#libs/kernel';
import { Metrics, modeOf, MODES, type ReadGauge } from '#libs/runtime/telemetry';
import { webhookType } from './lifecycle.decider.js';

const OUTCOMES = [
  'created',
  ...DELIVERY_WEBHOOK_TYPES.map((type) => type.replace('delivery.', '')),
];
const FAILURES = [
  'checksum_mismatch',
  'source_error',
  'source_unreachable',
  'source_timeout',
  'source_redirect_loop',
  'source_refused',
  'goods_damaged',
  'goods_deleted',
  'goods_too_large',
  'preparation_interrupted',
  'callback_failed',
  'out_of_stock',
];
const BUCKETS = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800];

@Injectable()
export class DeliveryMetrics {
  readonly oldestWaiting: ReadGauge<'status'>;
  private readonly outcomes: Counter<'outcome' | 'type' | 'mode'>;
  private readonly failures: Counter<'code' | 'mode'>;
  private readonly sincePayment: Histogram<'mode'>;
  private readonly sinceCreation: Histogram<'mode'>;

  constructor(
    metrics: Metrics,
    private readonly clock: Clock,
  ) {
    const mode = MODES;
    this.outcomes = metrics.counter('deliveries_total', 'What became of deliveries', {
      outcome: OUTCOMES,
      type: DELIVERY_TYPES,
      mode,
    });
    this.failures = metrics.counter('delivery_failures_total', 'Why deliveries failed', {
      code: FAILURES,
      mode,
    });
    this.sincePayment = metrics.histogram(
      'delivery_payment_to_ready_seconds',
      'From the payment until the goods can be had',
      { mode },
      BUCKETS,
    );
    this.sinceCreation = metrics.histogram(
      'delivery_preparation_seconds',
      'From the delivery being created until the goods can be had',
      { mode },
      BUCKETS,
    );
    this.oldestWaiting = metrics.gauge(
      'delivery_oldest_waiting_seconds',
      'Age of the oldest delivery that is not ready',
      ['status'],
    );
  }

  count(event: DeliveryEvent, before: Delivery | undefined, delivery: Delivery): void {
    const mode = modeOf(delivery);
    const outcome =
      event.type === 'DeliveryCreated'
        ? 'created'
        : webhookType(event, delivery)?.replace('delivery.', '');
    if (outcome) this.outcomes.inc({ outcome, type: delivery.type, mode });
    if (event.type === 'DeliveryFailed') this.failures.inc({ code: event.code, mode });
    // A retry by hand took as long as the merchant chose.
    const isFirstTry = !before?.receipt && delivery.items.every(({ round }) => round === 1);
    if (outcome !== 'ready' && !(outcome === 'delivered' && !delivery.link && isFirstTry)) return;
    const since = (time: string): number =>
      Math.max(0, this.clock.now() - Date.parse(time)) / SECOND_MS;
    this.sinceCreation.observe({ mode }, since(delivery.beganAt));
    // A reissue or a new edition may come years after the payment.
    if (delivery.reissue ?? delivery.editionId) return;
    this.sincePayment.observe({ mode }, since(delivery.paidAt));
  }
}
