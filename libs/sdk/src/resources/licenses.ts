import { Resource } from './routes.js';

/** The first five take the licence's key, and need no API key. Ship none in an app. */
export class Licenses extends Resource {
  readonly validate = this.routes.change('post', '/v1/licenses/validate', 'harmless');
  readonly activate = this.routes.change('post', '/v1/licenses/activate', 'harmless');
  readonly deactivate = this.routes.change('post', '/v1/licenses/deactivate', 'harmless');
  readonly seats = this.routes.change('post', '/v1/licenses/seats', 'harmless');
  /** A signed file, which `verifyLicenseFile` checks offline. */
  readonly file = this.routes.change('post', '/v1/licenses/file', 'harmless');

  readonly list = this.routes.list('/v1/licenses');
  readonly find = this.routes.change('post', '/v1/licenses/find', 'harmless');
  readonly retrieve = this.routes.get('/v1/licenses/{id}');
  readonly update = this.routes.change('patch', '/v1/licenses/{id}', 'harmless');
  readonly revoke = this.routes.act('post', '/v1/licenses/{id}/revoke', 'harmless');
  readonly reinstate = this.routes.act('post', '/v1/licenses/{id}/reinstate', 'harmless');
  readonly freeSeat = this.routes.act(
    'delete',
    '/v1/licenses/{id}/activations/{activation_id}',
    'harmless',
  );
  /** Only in the sandbox. */
  readonly expire = this.routes.act('post', '/v1/sandbox/licenses/{id}/expire', 'harmless');
}
