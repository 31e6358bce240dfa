import { invalidArgument, ItPayError } from './errors.js';
import { Transport } from './http/transport.js';
import {
  type ConnectionOptions,
  type CreateOptions,
  credential,
  type RequestOptions,
} from './options.js';
import type { List } from './paging.js';
import { Deliveries } from './resources/deliveries.js';
import { Payments } from './resources/payments.js';
import { Routes } from './resources/routes.js';
import { isPrepared, waitFor, type WaitOptions } from './resources/waiting.js';
import type { Delivery, Payment, Schemas } from './types.js';

type Portal = Schemas['PortalView'];

const SUBSCRIPTION = '/v1/payment-intents/{id}/subscription';

export interface PayerOptions extends ConnectionOptions {
  /** The payment's `client_secret`. */
  clientSecret: string;
}

/** The buyer's side of one payment. It needs no merchant's key, and can reach nothing else. */
export class ItPayPayer {
  readonly paymentId: string;
  readonly #routes: Routes;
  readonly #payments: Payments;
  readonly #deliveries: Deliveries;

  constructor({ clientSecret, ...connection }: PayerOptions) {
    const secret = credential('clientSecret', clientSecret);
    const paymentId = /^(pi_\w+?)_secret_./.exec(secret)?.[1];
    if (!paymentId) throw invalidArgument('clientSecret must have the form pi_…_secret_….');
    this.paymentId = paymentId;
    this.#routes = new Routes(new Transport(connection, secret));
    this.#payments = new Payments(this.#routes);
    this.#deliveries = new Deliveries(this.#routes);
  }

  payment(options?: RequestOptions): Promise<Payment> {
    return this.#payments.retrieve(this.paymentId, options);
  }

  checkout(options?: RequestOptions): Promise<Schemas['CheckoutView']> {
    return this.#payments.checkout(this.paymentId, options);
  }

  /** For a payment that was made without a wallet. The choice is final. */
  chooseChannel(
    params: Schemas['ChooseChannelRequest'],
    options?: RequestOptions,
  ): Promise<Payment> {
    return this.#payments.chooseChannel(this.paymentId, params, options);
  }

  /** Presses the pay button that a test payment's checkout has. */
  payInSandbox(options?: RequestOptions): Promise<Schemas['CheckoutView']> {
    const pay = this.#routes.act('post', '/v1/payment-intents/{id}/checkout/pay', 'harmless');
    return pay(this.paymentId, options);
  }

  /** Makes the payment for the subscription's next period, unless one is open. */
  billSubscription(params: Schemas['BillRequest'] = {}, options?: RequestOptions): Promise<Portal> {
    const bill = this.#routes.change('post', `${SUBSCRIPTION}/bill`, 'unsafe');
    return bill(this.paymentId, params, options);
  }

  changeChannel(
    params: Schemas['ChangeChannelRequest'],
    options?: RequestOptions,
  ): Promise<Portal> {
    const change = this.#routes.change('post', `${SUBSCRIPTION}/channel`, 'harmless');
    return change(this.paymentId, params, options);
  }

  cancelSubscription(options?: RequestOptions): Promise<Portal> {
    return this.#routes.act('post', `${SUBSCRIPTION}/cancel`, 'harmless')(this.paymentId, options);
  }

  resumeSubscription(options?: RequestOptions): Promise<Portal> {
    return this.#routes.act('post', `${SUBSCRIPTION}/resume`, 'harmless')(this.paymentId, options);
  }

  deliveries(options?: RequestOptions): List<Delivery> {
    return this.#payments.listDeliveries(this.paymentId, {}, options);
  }

  /** Rejects once the link is spent. */
  access(deliveryId: string, options?: RequestOptions): Promise<Schemas['PayerAccessView']> {
    return this.#deliveries.access(deliveryId, options);
  }

  /** The same, and also for a spent link while it may be fetched `again`. */
  accessAgain(deliveryId: string, options?: RequestOptions): Promise<Schemas['PayerAccessView']> {
    return this.#deliveries.accessAgain(deliveryId, {}, options);
  }

  confirm(deliveryId: string, options?: RequestOptions): Promise<Delivery> {
    return this.#deliveries.confirm(deliveryId, options);
  }

  /** Gets a new delivery in place of one whose link is dead, while its `can_reissue` is true. */
  reissue(deliveryId: string, options?: CreateOptions): Promise<Delivery> {
    return this.#deliveries.reissue(deliveryId, {}, options);
  }

  /** The newest delivery that is neither replaced nor being prepared. Rejects if the payment ends unpaid. */
  waitForDelivery(options: WaitOptions = {}): Promise<Delivery> {
    return waitFor('a delivery', options, async () =>
      (await this.#current(options)).find(isPrepared),
    );
  }

  /** All that are not replaced, once none is being prepared: the whole of a bundle. */
  waitForDeliveries(options: WaitOptions = {}): Promise<Delivery[]> {
    return waitFor('the deliveries', options, async () => {
      const current = await this.#current(options);
      return current.length > 0 && current.every(isPrepared) ? current : undefined;
    });
  }

  async #current({ signal }: WaitOptions): Promise<Delivery[]> {
    const { status } = await this.payment({ signal });
    if (status === 'pending') return [];
    if (status !== 'succeeded') {
      throw new ItPayError('payment_not_payable', `The payment ended as ${status}.`);
    }
    return (await this.deliveries({ signal }).toArray()).filter(({ reissued_as }) => !reissued_as);
  }
}
