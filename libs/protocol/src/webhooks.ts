import { equalInConstantTime, hmacSha256 } from './signing.js';

export interface OutgoingWebhook {
  id: string;
  timestampSeconds: number;
  body: string;
  /** Each signs, in this order. There are two while a secret rotates. */
  secrets: string[];
}

export interface IncomingWebhook {
  /** The request body exactly as it arrived. */
  body: string | Uint8Array;
  /** The value of the `ItPay-Signature` header. */
  signature: string | undefined;
  secret: string;
  nowMs?: number;
  /** How far the signed time may be from now, either way. It bounds replays. */
  toleranceSeconds?: number;
}

export class WebhookVerificationError extends Error {
  override readonly name = 'WebhookVerificationError';
  /** What the protocol has a receiver answer, with a 400. */
  readonly code = 'signature_mismatch';
}

const DEFAULT_TOLERANCE_SECONDS = 300;

/** Signs a call twice over: in ItPay's scheme and in that of Standard Webhooks. */
export function webhookHeaders(webhook: OutgoingWebhook): Record<string, string> {
  const { id, timestampSeconds, body, secrets } = webhook;
  if (secrets.length === 0) throw new RangeError('A webhook needs at least one secret.');
  if (!Number.isSafeInteger(timestampSeconds)) {
    throw new RangeError(`A webhook's timestamp must be whole seconds, not ${timestampSeconds}.`);
  }
  const timestamp = String(timestampSeconds);
  const itpay = secrets.map((secret) => `v1=${itpaySignature(secret, timestamp, body)}`);
  const standard = secrets.map((secret) => `v1,${standardSignature(secret, id, timestamp, body)}`);
  const itpayHeader = `t=${timestamp},${itpay.join(',')}`;
  return {
    'ItPay-Signature': itpayHeader,
    'X-ItPay-Signature': itpayHeader,
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': standard.join(' '),
  };
}

/** The parsed event, if the call is recent and signed with `secret`. Anything else throws. */
export function verifyWebhook(webhook: IncomingWebhook): unknown {
  const { secret, nowMs = Date.now(), toleranceSeconds = DEFAULT_TOLERANCE_SECONDS } = webhook;
  const body = rawBody(webhook.body);
  // Anyone can sign with the empty key, which is what an unset variable often turns into.
  if (!secret) throw new WebhookVerificationError('No webhook secret was given.');
  const { timestamp, signatures } = parseSignatureHeader(webhook.signature);

  const expected = itpaySignature(secret, timestamp, body);
  if (!signatures.some((signature) => equalInConstantTime(signature, expected))) {
    throw new WebhookVerificationError(
      'No signature matches. Check that the secret is the one for this endpoint and mode, and ' +
        'that the body was not changed or serialised again after it arrived.',
    );
  }
  assertRecent(Math.floor(nowMs / 1000) - Number(timestamp), toleranceSeconds);
  try {
    return JSON.parse(typeof body === 'string' ? body : new TextDecoder().decode(body));
  } catch {
    throw new WebhookVerificationError('The signature matches, but the body is not JSON.');
  }
}

/** The key is the secret's whole text, prefix included. */
function itpaySignature(secret: string, timestamp: string, body: string | Uint8Array): string {
  return hmacSha256('hex', secret, `${timestamp}.`, body);
}

/** Standard Webhooks reads what follows the prefix as base64, which 64 hex digits also are. */
function standardSignature(secret: string, id: string, timestamp: string, body: string): string {
  const key = Buffer.from(secret.replace(/^whsec_/, ''), 'base64');
  return hmacSha256('base64', key, `${id}.${timestamp}.`, body);
}

function rawBody(body: unknown): string | Uint8Array {
  if (typeof body === 'string' || body instanceof Uint8Array) return body;
  if (body instanceof ArrayBuffer) return new Uint8Array(body);
  const given = typeof body === 'object' && body !== null ? 'a parsed object' : String(body);
  throw new WebhookVerificationError(
    `The body must be the raw request body, as a string or bytes, but is ${given}. ` +
      'Read it before any JSON middleware does: the signature covers the exact bytes.',
  );
}

function parseSignatureHeader(header: unknown): { timestamp: string; signatures: string[] } {
  if (typeof header !== 'string' || header === '') {
    throw new WebhookVerificationError('The ItPay-Signature header is missing.');
  }
  const fields = header.split(',').map((field) => field.trim());
  const valuesOf = (prefix: string): string[] =>
    fields.filter((field) => field.startsWith(prefix)).map((field) => field.slice(prefix.length));
  const [timestamp = '', ...otherTimestamps] = valuesOf('t=');
  const signatures = valuesOf('v1=').map((signature) => signature.toLowerCase());
  if (!/^\d{1,15}$/.test(timestamp) || otherTimestamps.length > 0 || signatures.length === 0) {
    throw new WebhookVerificationError(
      'The ItPay-Signature header is malformed: expected t=<Unix seconds>,v1=<hex>.',
    );
  }
  return { timestamp, signatures };
}

function assertRecent(ageSeconds: number, toleranceSeconds: number): void {
  if (Math.abs(ageSeconds) <= toleranceSeconds) return;
  throw new WebhookVerificationError(
    `The timestamp is ${Math.abs(ageSeconds)} s ${ageSeconds < 0 ? 'in the future' : 'old'}, ` +
      `beyond the tolerance of ${toleranceSeconds} s. The call is a replay, or a clock is wrong.`,
  );
}
