import { Resource } from './routes.js';

export class Coupons extends Resource {
  readonly create = this.routes.create('/v1/coupons');
  readonly retrieve = this.routes.get('/v1/coupons/{id}');
  readonly list = this.routes.list('/v1/coupons');
  readonly update = this.routes.change('patch', '/v1/coupons/{id}', 'harmless');
  /** For good. Payments that have started keep their discount. */
  readonly end = this.routes.act('post', '/v1/coupons/{id}/end', 'harmless');
}
