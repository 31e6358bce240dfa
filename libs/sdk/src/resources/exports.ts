import { Resource } from './routes.js';

export class Exports extends Resource {
  /** All your data of this key's mode, as a ZIP archive that arrives in chunks. */
  readonly download = this.routes.bareFile('/v1/merchant/export');
}
