import { Resource } from './routes.js';

/** Each method takes the merchant's id first. */
export class Takedowns extends Resource {
  readonly listServices = this.routes.list('/v1/admin/merchants/{id}/services');
  readonly retrieveService = this.routes.get('/v1/admin/merchants/{id}/services/{service_id}');
  readonly takeDownService = this.routes.change(
    'post',
    '/v1/admin/merchants/{id}/services/{service_id}/take-down',
    'harmless',
  );
  readonly restoreService = this.routes.act(
    'post',
    '/v1/admin/merchants/{id}/services/{service_id}/restore',
    'harmless',
  );
  readonly listGoods = this.routes.list('/v1/admin/merchants/{id}/goods');
  readonly takeDownGoods = this.routes.change(
    'post',
    '/v1/admin/merchants/{id}/goods/{checksum}/take-down',
    'harmless',
  );
  readonly restoreGoods = this.routes.act(
    'post',
    '/v1/admin/merchants/{id}/goods/{checksum}/restore',
    'harmless',
  );
}
