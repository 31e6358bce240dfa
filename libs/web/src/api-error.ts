import type { Schemas } from '#libs/sdk/api-types';

/** A refusal by the gateway. Status 0 means that it was not reached. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly requestId?: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }

  /** Trying again may help. */
  get isTransient(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }

  static unreachable(): ApiError {
    return new ApiError(0, 'unreachable', 'The gateway cannot be reached. Check your connection.');
  }

  /** A proxy in between may have answered, in any format. */
  static from(status: number, text: string): ApiError {
    try {
      const { error, request_id } = JSON.parse(text) as Schemas['ErrorView'];
      return new ApiError(status, error.code, error.message, request_id, error.details);
    } catch {
      return new ApiError(status, 'unexpected_reply', `The gateway answered HTTP ${status}.`);
    }
  }
}

/** Resolves only with a success. */
export async function fetchOrThrow(url: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => Promise.reject(ApiError.unreachable()));
  if (!response.ok) throw ApiError.from(response.status, await response.text().catch(() => ''));
  return response;
}
