import type { PaymentCredential } from '../gateway/api.js';
import { readStored, store } from '../ui/storage.js';

export interface Purchase extends PaymentCredential {
  serviceId: string;
  isPaid: boolean;
  /** It is an order that the payment link can make, and so may replace. */
  isFromLink?: boolean;
  /** The address given for it, kept until it is paid so that starting again need not ask twice. */
  email?: string;
}

const MOST_PAID = 50;
/** Counted apart, so that abandoned checkouts never push a paid one out. */
const MOST_UNPAID = 10;

function isPurchase(value: unknown): value is Purchase {
  const { paymentId, secret, serviceId } = (value ?? {}) as Record<string, unknown>;
  return [paymentId, secret, serviceId].every((field) => typeof field === 'string');
}

/** The checkouts that this browser has opened, the last one first. */
export function purchases(): Purchase[] {
  const stored = readStored('purchases');
  return Array.isArray(stored) ? stored.filter(isPurchase) : [];
}

export function remember(purchase: Purchase): void {
  const all = [purchase, ...purchases().filter((one) => one.paymentId !== purchase.paymentId)];
  const kept = new Set([
    ...all.filter(({ isPaid }) => isPaid).slice(0, MOST_PAID),
    ...all.filter(({ isPaid }) => !isPaid).slice(0, MOST_UNPAID),
  ]);
  store(
    'purchases',
    all.filter((one) => kept.has(one)),
  );
}

export function purchaseOf(paymentId: string): Purchase | undefined {
  return purchases().find((one) => one.paymentId === paymentId);
}

export function purchasesOf(serviceId: string): Purchase[] {
  return purchases().filter((one) => one.serviceId === serviceId.toLowerCase());
}

export function forget(gone: PaymentCredential[]): void {
  store(
    'purchases',
    purchases().filter((one) => !gone.some(({ paymentId }) => paymentId === one.paymentId)),
  );
}
