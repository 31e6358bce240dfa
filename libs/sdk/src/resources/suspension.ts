import { Resource } from './routes.js';

export class Exports extends Resource {
  /** All your data of this key's mode, as a ZIP archive that arrives in chunks. */
  readonly download = this.routes.bareFile('/v1/merchant/export');
}

/** For the operator. Each takes an optional `reason`, which the merchant sees. */
export class Suspension extends Resource {
  readonly suspend = this.routes.change('post', '/v1/admin/merchants/{id}/suspend', 'harmless');
  readonly resume = this.routes.change('post', '/v1/admin/merchants/{id}/resume', 'harmless');
  /** It cannot be undone. */
  readonly close = this.routes.change('post', '/v1/admin/merchants/{id}/close', 'harmless');
}
