import { Resource } from './routes.js';

/** What is stuck, across merchants. Check `unavailable` before taking an empty answer for good news. */
export class Problems extends Resource {
  readonly list = this.routes.list('/v1/admin/problems');
  readonly summary = this.routes.get('/v1/admin/problems/summary');
  /** Retries, dismisses or hands over one problem, or all of a merchant's of one kind. */
  readonly repair = this.routes.change('post', '/v1/admin/problems/repair', 'harmless');
}
