import { payloadOf } from '../http/content.js';
import type { RequestOptions } from '../options.js';
import type { Content, Schemas } from '../types.js';
import { Resource } from './routes.js';
import type { Query } from './signatures.js';

const CSV = { format: 'csv' };
const JSON_FORMAT = { format: 'json' };

export class Reconciliation extends Resource {
  readonly daily = this.routes.query('/v1/reconciliation', JSON_FORMAT);
  readonly dailyCsv = this.routes.file('/v1/reconciliation', CSV);
  readonly range = this.routes.query('/v1/reconciliation/export', JSON_FORMAT);
  readonly rangeCsv = this.routes.file('/v1/reconciliation/export', CSV);
  readonly summary = this.routes.query('/v1/reconciliation/summary');
  readonly listLedger = this.routes.list('/v1/reconciliation/ledger');
  readonly revenue = this.routes.query('/v1/reconciliation/revenue');
  readonly balance = this.routes.get('/v1/reconciliation/balance');
  readonly fxRates = this.routes.get('/v1/fx-rates');
}

export class Bills extends Resource {
  /** Has the gateway fetch a day's bill from the channel now. */
  readonly fetch = this.routes.change('post', '/v1/reconciliation/bills/fetch', 'unsafe');
  readonly retrieve = this.routes.get('/v1/reconciliation/bills/{id}');
  readonly list = this.routes.list('/v1/reconciliation/bills');
  readonly match = this.routes.act('post', '/v1/reconciliation/bills/{id}/match', 'unsafe');
  readonly listDiscrepancies = this.routes.list('/v1/reconciliation/bills/{id}/discrepancies');
  readonly discrepanciesCsv = this.routes.file(
    '/v1/reconciliation/bills/{id}/discrepancies/export',
  );

  async upload(
    content: Content,
    query: Query<'post', '/v1/reconciliation/bills'>,
    options?: RequestOptions,
  ): Promise<Schemas['BillView']> {
    const payload = await payloadOf(content);
    const path = '/v1/reconciliation/bills';
    const call = { method: 'POST', path, repeat: 'unsafe', query, payload } as const;
    return (await this.routes.transport.call(call, options)) as Schemas['BillView'];
  }
}

export class Settlement extends Resource {
  readonly retrieve = this.routes.get('/v1/merchant/settlement');
  readonly update = this.routes.change('patch', '/v1/merchant/settlement', 'unsafe');
}

export class Withdrawals extends Resource {
  readonly retrieve = this.routes.get('/v1/withdrawals/{id}');
  readonly list = this.routes.list('/v1/withdrawals');
}
