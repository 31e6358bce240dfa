import type { Manifest, Personal, Promised, SealedPersonal } from '#libs/contracts';
import type { Money } from '#libs/money';
import type { Principal } from '#libs/runtime/http';
import type { PurchaseOptions } from './purchase.js';

/** Someone who starts a payment without the merchant's server. */
export interface Buyer {
  principal: Principal;
  /** The client secret of a payment that they give up for this one. */
  replaces?: string;
}

export interface PaymentOrder extends Personal, SealedPersonal, PurchaseOptions {
  service: Manifest;
  /** Of one unit, before any coupon. */
  amount: Money;
  /** `NO_CHANNEL` leaves the choice to the payer. By default, the first that can take the amount. */
  channel?: string;
  /** For one unit. By default, what the service delivers for `priceId`. */
  promised?: Promised;
  expiresInSeconds: number;
  description?: string;
  subscriptionId?: string;
  priceId?: string;
  buyer?: Buyer;
  /** An unpaid payment that is cancelled once the channel has taken this one. */
  replacesId?: string;
  /** Nothing is charged now. `amount` is still quoted, since it has to be payable later. */
  isTrial?: boolean;
}
