import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { StockEvent } from '#libs/contracts';
import { Metrics } from '#libs/runtime/telemetry';

@Injectable()
export class PoolMetrics {
  private readonly keys: Counter<'action'>;

  constructor(metrics: Metrics) {
    this.keys = metrics.counter('pool_keys_total', "What was done to key pools' keys", {
      action: ['added', 'sold', 'voided', 'replaced', 'exported'],
    });
  }

  count(event: StockEvent): void {
    if (event.type === 'PoolKeysAdded') this.keys.inc({ action: 'added' }, event.added);
    if (event.type === 'PoolKeyVoided') this.keys.inc({ action: 'voided' });
    if (event.type === 'PoolExported') this.keys.inc({ action: 'exported' }, event.count);
    if (event.type === 'PoolKeysSold') {
      const action = event.replaces === undefined ? 'sold' : 'replaced';
      this.keys.inc({ action }, event.positions.length);
    }
  }
}
