import type { Payment } from '../types.js';
import { Resource } from './routes.js';
import { waitFor, type WaitOptions } from './waiting.js';

export class Payments extends Resource {
  readonly create = this.routes.create('/v1/payment-intents');
  readonly retrieve = this.routes.get('/v1/payment-intents/{id}');
  readonly list = this.routes.list('/v1/payment-intents');
  readonly cancel = this.routes.act('post', '/v1/payment-intents/{id}/cancel', 'harmless');
  /** For a payment that was made without a `channel`. The choice is final. */
  readonly chooseChannel = this.routes.change(
    'post',
    '/v1/payment-intents/{id}/channel',
    'harmless',
  );
  /** What the checkout page shows, for a page of your own. */
  readonly checkout = this.routes.get('/v1/payment-intents/{id}/checkout');
  readonly listDeliveries = this.routes.list('/v1/payment-intents/{id}/deliveries');

  /** Resolves once the payment is no longer `pending`, whatever its outcome. */
  wait(id: string, options: WaitOptions = {}): Promise<Payment> {
    return waitFor("the payment's outcome", options, async () => {
      const payment = await this.retrieve(id, { signal: options.signal });
      return payment.status === 'pending' ? undefined : payment;
    });
  }
}

export class Refunds extends Resource {
  readonly create = this.routes.create('/v1/refunds');
  readonly retrieve = this.routes.get('/v1/refunds/{id}');
  readonly list = this.routes.list('/v1/refunds');
  /** Records a refund that you made by hand. */
  readonly record = this.routes.change('post', '/v1/refunds/{id}/record', 'unsafe');
}

export class Subscriptions extends Resource {
  readonly create = this.routes.create('/v1/subscriptions');
  readonly retrieve = this.routes.get('/v1/subscriptions/{id}');
  readonly list = this.routes.list('/v1/subscriptions');
  readonly cancel = this.routes.change('post', '/v1/subscriptions/{id}/cancel', 'unsafe');
  /** Undoes a cancellation that has not taken effect. */
  readonly resume = this.routes.act('post', '/v1/subscriptions/{id}/resume', 'harmless');
  /** The payment for the next period: the one that is open, or a new one, also before it is due. */
  readonly bill = this.routes.change('post', '/v1/subscriptions/{id}/bill', 'unsafe');
  readonly changeChannel = this.routes.change('post', '/v1/subscriptions/{id}/channel', 'harmless');
}

export class Channels extends Resource {
  readonly connect = this.routes.create('/v1/channels');
  readonly retrieve = this.routes.get('/v1/channels/{id}');
  readonly list = this.routes.list('/v1/channels');
  readonly update = this.routes.change('patch', '/v1/channels/{id}', 'unsafe');
  readonly remove = this.routes.act('delete', '/v1/channels/{id}', 'unsafe');
  readonly health = this.routes.get('/v1/channels/health');
  /** The channels that there are, with the credentials that each needs. */
  readonly types = this.routes.get('/v1/channel-types');
}

/** For test keys only. */
export class Sandbox extends Resource {
  readonly pay = this.routes.act('post', '/v1/sandbox/payment-intents/{id}/pay', 'harmless');
  readonly fail = this.routes.act('post', '/v1/sandbox/payment-intents/{id}/fail', 'harmless');
  /** Jumps a subscription to the end of its period. */
  readonly advance = this.routes.act('post', '/v1/sandbox/subscriptions/{id}/advance', 'unsafe');
  /** Jumps a subscription to the reminder of its renewal. */
  readonly remind = this.routes.act('post', '/v1/sandbox/subscriptions/{id}/remind', 'harmless');
  readonly outage = this.routes.change('post', '/v1/sandbox/channels/{channel}/outage', 'unsafe');
  /** The mail that buyers would have got, newest first. */
  readonly listMail = this.routes.list('/v1/sandbox/mail');
}
