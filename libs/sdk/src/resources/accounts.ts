import { Problems } from './problems.js';
import { Resource } from './routes.js';
import { AdminStatements } from './statements.js';
import { Takedowns } from './takedowns.js';

export class ApiKeys extends Resource {
  readonly create = this.routes.create('/v1/api-keys');
  readonly list = this.routes.list('/v1/api-keys');
  readonly rotate = this.routes.create('/v1/api-keys/{id}/rotate');
  readonly revoke = this.routes.act('delete', '/v1/api-keys/{id}', 'unsafe');
}

/** Your name, status and terms. Both modes show the same account. */
export class Account extends Resource {
  readonly retrieve = this.routes.get('/v1/merchant');
  readonly usage = this.routes.get('/v1/merchant/usage');
}

/** How buyers reach you. Both modes show the same contact. */
export class Support extends Resource {
  readonly retrieve = this.routes.get('/v1/merchant/support');
  /** Replaces the whole contact, so `{}` clears it. It needs a live key. */
  readonly set = this.routes.change('put', '/v1/merchant/support', 'harmless');
}

/** For the operator, whose client has the admin token as its `apiKey`. */
export class Admin extends Resource {
  readonly createMerchant = this.routes.create('/v1/merchants');
  readonly listMerchants = this.routes.list('/v1/admin/merchants');
  readonly retrieveMerchant = this.routes.get('/v1/admin/merchants/{id}');
  readonly suspendMerchant = this.routes.change(
    'post',
    '/v1/admin/merchants/{id}/suspend',
    'harmless',
  );
  readonly resumeMerchant = this.routes.change(
    'post',
    '/v1/admin/merchants/{id}/resume',
    'harmless',
  );
  /** It cannot be undone. */
  readonly closeMerchant = this.routes.change('post', '/v1/admin/merchants/{id}/close', 'harmless');
  /** A ZIP archive of both modes, as it arrives. */
  readonly exportMerchant = this.routes.bareFile('/v1/admin/merchants/{id}/export');
  readonly updateMerchant = this.routes.change('patch', '/v1/admin/merchants/{id}', 'unsafe');
  readonly merchantUsage = this.routes.get('/v1/admin/merchants/{id}/usage');
  readonly volumes = this.routes.query('/v1/admin/volumes');
  readonly statements = new AdminStatements(this.routes);
  /** In live mode: what you owe the merchant, and what they owe you. */
  readonly merchantBalance = this.routes.get('/v1/admin/merchants/{id}/balance');
  readonly recordRemittance = this.routes.change(
    'post',
    '/v1/admin/merchants/{id}/remittances',
    'unsafe',
  );
  readonly issueApiKey = this.routes.create('/v1/admin/merchants/{id}/api-keys');
  /** A link with which the merchant sets a password for the dashboard. */
  readonly issueSignInLink = this.routes.act(
    'post',
    '/v1/admin/merchants/{id}/sign-in-link',
    'unsafe',
  );
  readonly listWithdrawals = this.routes.list('/v1/admin/withdrawals');
  readonly payWithdrawal = this.routes.change('post', '/v1/admin/withdrawals/{id}/pay', 'unsafe');
  readonly cancelWithdrawal = this.routes.act(
    'post',
    '/v1/admin/withdrawals/{id}/cancel',
    'unsafe',
  );
  readonly takedowns = new Takedowns(this.routes);
  readonly retrieveFxRates = this.routes.get('/v1/admin/fx-rates');
  readonly setFxRates = this.routes.change('put', '/v1/admin/fx-rates', 'unsafe');
  readonly problems = new Problems(this.routes);
  readonly listParkedEvents = this.routes.list('/v1/admin/parked-events');
  readonly retryParkedEvent = this.routes.act(
    'post',
    '/v1/admin/parked-events/{id}/retry',
    'unsafe',
  );
  readonly listQuarantinedStreams = this.routes.list('/v1/admin/quarantine');
  readonly retryQuarantinedStream = this.routes.act(
    'post',
    '/v1/admin/quarantine/{id}/retry',
    'unsafe',
  );
  readonly dismissQuarantinedStream = this.routes.act(
    'post',
    '/v1/admin/quarantine/{id}/dismiss',
    'unsafe',
  );
  readonly listOverdueLanes = this.routes.list('/v1/admin/backlog');
  readonly signCheckpoint = this.routes.act('post', '/v1/admin/checkpoints', 'unsafe');
  readonly rotateSigningKey = this.routes.act('post', '/v1/admin/signing-key/rotate', 'unsafe');
  /** Ends the hold after a jump of the system clock, in favour of the new time. */
  readonly acceptClock = this.routes.act('post', '/v1/admin/clock/accept', 'unsafe');
}

/** What the gateway tells anyone about itself. */
export class Status extends Resource {
  readonly live = this.routes.get('/healthz');
  readonly ready = this.routes.get('/readyz');
  /** The latest signed checkpoint of the event log. */
  readonly checkpoint = this.routes.get('/.well-known/itpay-checkpoint.json');
}
