import { Resource } from './routes.js';

/** Operators' named tokens, which work in place of the admin token within their scopes. */
export class OperatorTokens extends Resource {
  readonly create = this.routes.create('/v1/admin/tokens');
  readonly list = this.routes.list('/v1/admin/tokens');
  readonly revoke = this.routes.act('delete', '/v1/admin/tokens/{id}', 'harmless');
  /** Takes the id of a person or a token, or `admin`. */
  readonly endSessions = this.routes.act('delete', '/v1/admin/operators/{id}/sessions', 'unsafe');
}
