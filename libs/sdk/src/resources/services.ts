import { Resource } from './routes.js';

export class Services extends Resource {
  /** Registers a service, or updates the one that has this `id` or `name`. */
  readonly save = this.routes.create('/v1/services');
  readonly retrieve = this.routes.get('/v1/services/{id}');
  readonly list = this.routes.list('/v1/services');
  readonly activate = this.routes.act('patch', '/v1/services/{id}/activate', 'harmless');
  readonly pause = this.routes.act('patch', '/v1/services/{id}/pause', 'harmless');
  readonly resume = this.routes.act('patch', '/v1/services/{id}/resume', 'harmless');
  readonly deprecate = this.routes.act('patch', '/v1/services/{id}/deprecate', 'harmless');
  readonly delete = this.routes.act('delete', '/v1/services/{id}', 'unsafe');
}

/** What is on sale. It needs no key; a test key sees its own test services. */
export class Discovery extends Resource {
  readonly search = this.routes.list('/v1/discovery/services');
  readonly retrieve = this.routes.get('/v1/discovery/services/{id}');
  /** Starts a payment at a listed price. */
  readonly checkOut = this.routes.create('/v1/discovery/services/{id}/payments');
}

/** They go by their service's id, and need no key. */
export class PaymentLinks extends Resource {
  readonly retrieve = this.routes.get('/v1/payment-links/{id}');
  /** What an offer costs with a quantity and a coupon. It holds nothing. */
  readonly quote = this.routes.change('post', '/v1/payment-links/{id}/quotes', 'harmless');
  readonly buy = this.routes.create('/v1/payment-links/{id}/payments');
  readonly requestTrial = this.routes.change('post', '/v1/payment-links/{id}/trials', 'unsafe');
}
