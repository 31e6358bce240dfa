import { payloadOf } from '../http/content.js';
import type { CreateOptions } from '../options.js';
import type { Content, Schemas } from '../types.js';
import { Resource } from './routes.js';

export class Shop extends Resource {
  /** Any merchant's shop, by the merchant's id. It needs no key. */
  readonly retrieve = this.routes.query('/v1/shops/{id}');
  readonly profile = this.routes.get('/v1/merchant/shop');
  /** Replaces the description and the logo. */
  readonly setProfile = this.routes.change('put', '/v1/merchant/shop', 'harmless');
}

/** Logos and covers. */
export class Images extends Resource {
  readonly retrieve = this.routes.get('/v1/images/{id}');
  readonly list = this.routes.list('/v1/images');
  readonly content = this.routes.bareFile('/v1/images/{id}/content');
  readonly delete = this.routes.act('delete', '/v1/images/{id}', 'unsafe');

  async upload(content: Content, options?: CreateOptions): Promise<Schemas['ImageView']> {
    const payload = await payloadOf(content);
    const call = { method: 'POST', path: '/v1/images', repeat: 'keyed', payload } as const;
    return (await this.routes.transport.call(call, options)) as Schemas['ImageView'];
  }
}
