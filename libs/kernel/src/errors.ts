import type { JsonObject } from './json.js';

/** Every error code of the API, with its HTTP status. */
export const ERROR_STATUS = {
  invalid_request: 400,
  invalid_json: 400,
  invalid_payment_intent: 400,
  invalid_goods: 400,
  invalid_encryption: 400,
  ttl_exceeds_maximum: 400,
  checksum_mismatch: 400,
  refund_exceeds_payment: 400,
  invalid_credentials: 400,
  invalid_bill: 400,
  invalid_key_file: 400,
  invalid_coupon: 400,
  auth_invalid: 401,
  auth_revoked: 401,
  auth_expired: 401,
  second_factor_required: 401,
  ip_not_allowed: 403,
  insufficient_permissions: 403,
  merchant_suspended: 403,
  taken_down: 403,
  csrf_failed: 403,
  invalid_link: 403,
  preview_refused: 403,
  test_mode_only: 403,
  live_mode_only: 403,
  not_found: 404,
  service_not_found: 404,
  request_timeout: 408,
  duplicate_idempotency: 409,
  duplicate_service_name: 409,
  duplicate_coupon_code: 409,
  service_not_active: 409,
  payment_not_payable: 409,
  invalid_state: 409,
  limit_reached: 409,
  delivery_not_ready: 409,
  delivery_not_delivered: 409,
  delivery_already_reissued: 409,
  download_in_progress: 409,
  out_of_stock: 409,
  price_changed: 409,
  revision_conflict: 409,
  goods_in_use: 409,
  bill_exists: 409,
  activation_limit: 409,
  delivery_expired: 410,
  delivery_revoked: 410,
  delivery_already_consumed: 410,
  delivery_failed: 410,
  delivery_replaced: 410,
  goods_deleted: 410,
  link_expired: 410,
  payload_too_large: 413,
  storage_quota_exceeded: 413,
  unsupported_media_type: 415,
  range_not_satisfiable: 416,
  unsupported_type: 422,
  channel_not_configured: 422,
  channel_refused: 422,
  rate_unavailable: 422,
  rate_limit_exceeded: 429,
  headers_too_large: 431,
  internal_error: 500,
  service_unavailable: 503,
  channel_unavailable: 503,
  goods_unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** An expected "no", worded for the caller. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details?: JsonObject,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

/** Storage cannot serve just now. The same work may succeed later, so it is never given up. */
export class Unavailable extends Error {
  override readonly name: string = 'Unavailable';

  constructor(
    readonly dependency: string,
    options?: ErrorOptions,
  ) {
    super(`${/^[A-Z]/.test(dependency) ? '' : 'The '}${dependency} is unavailable`, options);
  }
}

/** For `catch`: an outage gives the value instead, and any other error goes on. */
export function ifUnavailable<const Value>(value: Value): (error: unknown) => Value {
  return (error) => {
    if (error instanceof Unavailable) return value;
    throw error;
  };
}

/** The operator has to change something. The message says what; a stack trace would not help. */
export class OperatorError extends Error {
  override readonly name = 'OperatorError';
}

export function notFound(kind: string, id: string): Refusal {
  return new Refusal('not_found', `No ${kind} has the id ${id.slice(0, 64)}.`);
}

/** `problem` completes a sentence that begins with the field's name. */
export function invalidField(field: string, problem: string): Refusal {
  return new Refusal('invalid_request', `${field} ${problem}.`, { field });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
