import { Resource } from './routes.js';

/** Who changed what. */
export class Activity extends Resource {
  readonly list = this.routes.list('/v1/activity');
  /** For the operator: of every merchant, and of the installation. */
  readonly listAll = this.routes.list('/v1/admin/activity');
}
