import { Resource } from './routes.js';

export class KeyPools extends Resource {
  readonly create = this.routes.create('/v1/key-pools');
  readonly retrieve = this.routes.get('/v1/key-pools/{id}');
  readonly list = this.routes.list('/v1/key-pools');
  readonly update = this.routes.change('patch', '/v1/key-pools/{id}', 'harmless');
  /** Fails while a service uses the pool, or a pending payment holds one of its keys. */
  readonly delete = this.routes.act('delete', '/v1/key-pools/{id}', 'unsafe');
  /** Whether a key is available, sold or voided, and who got it. */
  readonly findKey = this.routes.change('post', '/v1/key-pools/{id}/keys/find', 'harmless');
  /** Keeps an unsold key from being sold. */
  readonly voidKey = this.routes.change('post', '/v1/key-pools/{id}/keys/void', 'harmless');
  /** Gives a sold key's buyer another in its place. A repeat gives no third. */
  readonly replaceKey = this.routes.change('post', '/v1/key-pools/{id}/keys/replace', 'harmless');
  /** The unsold keys, as they arrive. */
  readonly export = this.routes.file('/v1/key-pools/{id}/export');
  /** Adds all the keys in a text, CSV or .xlsx file, or none. A repeat finds them all duplicates. */
  readonly importKeys = this.routes.upload('/v1/key-pools/{id}/keys', 'unsafe');
  /** What `importKeys` would do. It stores nothing. */
  readonly previewKeys = this.routes.upload('/v1/key-pools/{id}/keys/preview', 'harmless');
}
