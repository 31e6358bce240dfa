import { isEmail } from 'class-validator';
import { type Delivery, type DeliveryItem, type Payment, subtotalOf } from '#libs/contracts';
import { presentProductId } from '#libs/domain/fulfillment';
import { sha256Hex, timestamp } from '#libs/kernel';
import { formatMajorUnits } from '#libs/money';
import { requestKeyOf } from './item-rules.js';

/** SellAuth's ids are integers. 48 bits of a hash are stable, and safe in any JSON parser. */
function numberFor(...parts: string[]): number {
  return Number.parseInt(sha256Hex(parts.join(':')).slice(0, 12), 16);
}

/**
 * Compact, with nothing escaped that need not be, so that a handler which parses the body and
 * serialises it again gets the bytes that were signed.
 */
export function itemCallBody(
  delivery: Delivery,
  item: DeliveryItem,
  payment: Payment,
  now: number,
): string {
  const { currency, paymentIntentId, succeededAt = null } = payment;
  const money = (value: number): string => formatMajorUnits({ value, currency });
  const [invoiceId, shopId] = [numberFor(delivery.id), numberFor(delivery.merchantId)];
  const email = emailOf(delivery, payment);
  const buyer = email ?? payment.payer?.humanId ?? payment.payer?.agentId ?? paymentIntentId;
  const customerId = numberFor(delivery.merchantId, buyer);
  const units = delivery.items.reduce((total, { quantity }) => total + quantity, 0);
  const price = item.price ?? Math.floor(subtotalOf(payment) / units);
  const quantity = item.topUp?.missing ?? item.quantity;
  const [productId, variantId] = [item.productId, item.variantId].map((id) =>
    id ? presentProductId(id) : null,
  );
  return JSON.stringify({
    event: 'INVOICE.ITEM.DELIVER-DYNAMIC',
    id: invoiceId,
    unique_id: delivery.id,
    status: 'partially_completed',
    status_description: null,
    price: money(payment.amount),
    paid: money(payment.amount),
    currency,
    amount: units,
    tax_rate: '0.00',
    coupon_discount: money(payment.discount?.amount ?? 0),
    gateway_fee: money(0),
    gateway: payment.channel.toUpperCase(),
    payment_method_id: numberFor(delivery.merchantId, payment.channel),
    stripe_pi_id: null,
    email,
    ip: null,
    country_code: null,
    user_agent: null,
    shop_id: shopId,
    shop_customer_id: customerId,
    created_at: payment.createdAt,
    completed_at: succeededAt,
    updated_at: timestamp(now),
    customer: { id: customerId, shop_id: shopId, email },
    payments: [
      {
        id: numberFor(paymentIntentId),
        invoice_id: invoiceId,
        shop_id: shopId,
        status: 'completed',
        amount: money(payment.amount),
        currency,
        external_id_type: 'itpay_payment_intent_id',
        external_id_value: paymentIntentId,
        created_at: payment.createdAt,
        updated_at: succeededAt,
      },
    ],
    item: {
      id: numberFor(requestKeyOf(delivery, item)),
      invoice_id: invoiceId,
      product_id: productId,
      variant_id: variantId,
      status: item.round === 1 ? 'pending' : 'failed',
      price: money(price),
      quantity,
      tax_inclusive: true,
      total_tax: money(0),
      total_price: money(price * quantity),
      custom_fields: item.customFields ?? {},
      completed_at: null,
      product: { id: productId, name: item.name, type: item.variantId ? 'variant' : 'single' },
      // Handlers read `variant.name` without asking whether there is a variant.
      variant: { id: variantId, name: item.variantName ?? item.name },
    },
    delivery_id: delivery.id,
    livemode: delivery.livemode,
  });
}

function emailOf({ metadata }: Delivery, payment: Payment): string | null {
  const candidates = [
    metadata.email,
    payment.metadata?.email,
    payment.payer?.email,
    payment.payer?.humanId,
  ];
  return (
    candidates.find((value): value is string => isEmail(value, { require_tld: false })) ?? null
  );
}
