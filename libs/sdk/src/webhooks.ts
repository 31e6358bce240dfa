import { verifyWebhook as verify, webhookHeaders, WebhookVerificationError } from '#libs/protocol';
import type { DeliveryRequest, WebhookEvent } from './types.js';

/** Node's `request.headers`, a fetch `Headers`, or the value of `ItPay-Signature` alone. */
export type WebhookHeaders =
  | Record<string, string | string[] | undefined>
  | { get(name: string): string | null }
  | string
  | null
  | undefined;

export interface VerifyOptions {
  /** How far the signed time may be from now. 300 by default. */
  toleranceSeconds?: number;
  nowMs?: number;
}

/**
 * The event, if the gateway signed this very body a moment ago; otherwise it throws a
 * `WebhookVerificationError`. For the call of a `callback` delivery, name `DeliveryRequest` as the type.
 */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- only the caller knows which endpoint this is
export function verifyWebhook<Body extends WebhookEvent | DeliveryRequest = WebhookEvent>(
  rawBody: string | Uint8Array | ArrayBuffer,
  headers: WebhookHeaders,
  secret: string,
  options: VerifyOptions = {},
): Body {
  const body = rawBody instanceof ArrayBuffer ? new Uint8Array(rawBody) : rawBody;
  if (secret && typeof secret !== 'string') {
    throw new WebhookVerificationError('The third argument must be the webhook secret, as text.');
  }
  return verify({ ...options, body, signature: signatureIn(headers), secret }) as Body;
}

/** The headers that the gateway would send with this body, for the tests of your own handler. */
export function signWebhook(
  rawBody: string,
  secret: string,
  { id = 'evt_test', nowMs = Date.now() }: { id?: string; nowMs?: number } = {},
): Record<string, string> {
  const timestampSeconds = Math.floor(nowMs / 1000);
  return webhookHeaders({ id, timestampSeconds, body: rawBody, secrets: [secret] });
}

function signatureIn(headers: WebhookHeaders): string | undefined {
  if (!headers || typeof headers === 'string') return headers ?? undefined;
  if (typeof headers.get === 'function') return headers.get('itpay-signature') ?? undefined;
  const name = Object.keys(headers).find((key) => key.toLowerCase() === 'itpay-signature');
  return name && (headers as Record<string, string | string[] | undefined>)[name]?.toString();
}
