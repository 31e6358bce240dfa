import { payloadOf } from '../http/content.js';
import type { CreateOptions } from '../options.js';
import type { Content, Delivery, Schemas } from '../types.js';
import { Resource } from './routes.js';
import type { Query } from './signatures.js';
import { isPrepared, waitFor, type WaitOptions } from './waiting.js';

export class Goods extends Resource {
  readonly retrieve = this.routes.get('/v1/goods/{checksum}');
  readonly list = this.routes.list('/v1/goods');
  /** Fails with `goods_in_use` while a service, an open payment or a delivery needs the file. */
  readonly delete = this.routes.act('delete', '/v1/goods/{checksum}', 'unsafe');

  /** Streams the file, which also repairs a damaged copy. Its name is the one in its path, unless you give another. */
  async upload(
    content: Content,
    params: Query<'post', '/v1/goods'> = {},
    options?: CreateOptions,
  ): Promise<Schemas['UploadView']> {
    const payload = await payloadOf(content);
    const query = { ...params, filename: params.filename ?? payload.filename };
    const call = { method: 'POST', path: '/v1/goods', repeat: 'keyed', query, payload } as const;
    return (await this.routes.transport.call(call, options)) as Schemas['UploadView'];
  }
}

export class Deliveries extends Resource {
  readonly create = this.routes.create('/v1/deliveries');
  readonly retrieve = this.routes.get('/v1/deliveries/{id}');
  readonly list = this.routes.list('/v1/deliveries');
  /** What the payer needs to collect the goods. A delivery allows 10 of these a minute. */
  readonly access = this.routes.get('/v1/deliveries/{id}/access');
  /** The same, and also for a spent link until its `download.again_until`. */
  readonly accessAgain = this.routes.query('/v1/deliveries/{id}/access', { again: '1' });
  readonly confirm = this.routes.act('post', '/v1/deliveries/{id}/confirm', 'harmless');
  readonly revoke = this.routes.change('post', '/v1/deliveries/{id}/revoke', 'harmless');
  /** Replaces the delivery with a new one of the same goods. The old link dies. */
  readonly reissue = this.routes.create('/v1/deliveries/{id}/reissue');
  /** Tries again the items of a dynamic delivery that failed, or have a `shortfall`. */
  readonly retry = this.routes.change('post', '/v1/deliveries/{id}/retry', 'unsafe');
  readonly listAccessLogs = this.routes.list('/v1/deliveries/{id}/access-logs');
  readonly listEvents = this.routes.list('/v1/deliveries/{id}/events');
  /** The signed evidence for a dispute. */
  readonly evidence = this.routes.get('/v1/deliveries/{id}/evidence');
  /** The same as a printable HTML page. */
  readonly evidencePage = this.routes.bareFile('/v1/deliveries/{id}/evidence', { format: 'html' });

  /** Resolves once the delivery is no longer being prepared. It may have `failed`. */
  wait(id: string, options: WaitOptions = {}): Promise<Delivery> {
    return waitFor('the delivery to be prepared', options, async () => {
      const delivery = await this.retrieve(id, { signal: options.signal });
      return isPrepared(delivery) ? delivery : undefined;
    });
  }
}

export class Editions extends Resource {
  /** Offers a service's present file to its earlier buyers, in the background. */
  readonly create = this.routes.create('/v1/editions');
  readonly retrieve = this.routes.get('/v1/editions/{id}');
  readonly list = this.routes.list('/v1/editions');
  readonly cancel = this.routes.act('post', '/v1/editions/{id}/cancel', 'harmless');
}

export class Stock extends Resource {
  /** Not retried: a repeat would bring back the units that were sold in between. */
  readonly set = this.routes.change('put', '/v1/stock', 'unsafe');
  readonly list = this.routes.list('/v1/stock');
}
