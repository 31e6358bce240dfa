import { Resource } from './routes.js';

/** The mail that the gateway sends to your buyers. */
export class Mail extends Resource {
  readonly list = this.routes.list('/v1/mail');
  /** A mail, with its text and its attempts. */
  readonly retrieve = this.routes.get('/v1/mail/{id}');
  readonly resend = this.routes.create('/v1/mail/{id}/resend');
  /** Whether the operator has set an SMTP server. */
  readonly settings = this.routes.get('/v1/mail/settings');
}
