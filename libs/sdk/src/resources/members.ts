import { Resource } from './routes.js';

/** The people who sign in to the dashboard. Both modes have the same, and a change needs a live key. */
export class Members extends Resource {
  readonly invite = this.routes.create('/v1/members');
  readonly list = this.routes.list('/v1/members');
  readonly retrieve = this.routes.get('/v1/members/{id}');
  readonly update = this.routes.change('patch', '/v1/members/{id}', 'harmless');
  readonly remove = this.routes.act('delete', '/v1/members/{id}', 'unsafe');
  readonly resend = this.routes.act('post', '/v1/members/{id}/resend', 'unsafe');
  readonly resetTotp = this.routes.act('delete', '/v1/members/{id}/totp', 'harmless');
  readonly policy = this.routes.get('/v1/members/policy');
  readonly updatePolicy = this.routes.change('patch', '/v1/members/policy', 'harmless');
}

/** For the operator, when a merchant's member cannot get in. */
export class MerchantMembers extends Resource {
  readonly list = this.routes.list('/v1/admin/merchants/{id}/members');
  readonly issueSignInLink = this.routes.act(
    'post',
    '/v1/admin/merchants/{id}/members/{member_id}/sign-in-link',
    'unsafe',
  );
  readonly resetTotp = this.routes.act(
    'delete',
    '/v1/admin/merchants/{id}/members/{member_id}/totp',
    'harmless',
  );
}
