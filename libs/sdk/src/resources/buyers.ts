import { Resource } from './routes.js';

export class Buyers extends Resource {
  readonly export = this.routes.change('post', '/v1/buyers/export', 'harmless');
  /** Cannot be undone. */
  readonly erase = this.routes.change('post', '/v1/buyers/erase', 'harmless');
  readonly retrieveErasure = this.routes.get('/v1/buyers/erasures/{id}');
  readonly listErasures = this.routes.list('/v1/buyers/erasures');
}

/** "Find my purchases", for pages of your own. It needs no key. */
export class Purchases extends Resource {
  readonly seller = this.routes.get('/v1/purchases/seller/{id}');
  readonly find = this.routes.change('post', '/v1/purchases/find', 'unsafe');
  readonly open = this.routes.change('post', '/v1/purchases/open', 'harmless');
}
