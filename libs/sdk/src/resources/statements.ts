import { Resource } from './routes.js';

const CSV = { format: 'csv' };
const JSON_FORMAT = { format: 'json' };

/** Your monthly fee statements. A month is written `2026-05`. */
export class Statements extends Resource {
  readonly list = this.routes.list('/v1/reconciliation/statements');
  readonly retrieve = this.routes.get('/v1/reconciliation/statements/{month}');
  readonly csv = this.routes.bareFile('/v1/reconciliation/statements/{month}', CSV);
}

/** For the operator: the statements of one merchant, or of all for one month. */
export class AdminStatements extends Resource {
  readonly list = this.routes.list('/v1/admin/merchants/{id}/statements');
  readonly retrieve = this.routes.query('/v1/admin/merchants/{id}/statements/{month}', JSON_FORMAT);
  readonly csv = this.routes.file('/v1/admin/merchants/{id}/statements/{month}', CSV);
  readonly ofMonth = this.routes.query('/v1/admin/statements/{month}', JSON_FORMAT);
  readonly ofMonthCsv = this.routes.file('/v1/admin/statements/{month}', CSV);
}
