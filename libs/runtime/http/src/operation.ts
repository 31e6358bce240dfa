import { STATUS_CODES } from 'node:http';
import { applyDecorators, HttpCode, type Type } from '@nestjs/common';
import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { RouteConfig } from '@nestjs/platform-fastify';
import {
  ApiBearerAuth,
  ApiExtension,
  ApiHeader,
  ApiOperation,
  ApiResponse,
  type ApiResponseOptions,
  ApiSecurity,
} from '@nestjs/swagger';
import { ERROR_STATUS, type ErrorCode } from '#libs/kernel';
import type { OperatorResource, Resource, Role } from '#libs/permissions';
import type { Access, Dialect } from './access.js';
import { ErrorView } from './errors/error-view.js';
import { PaymentwallErrorView } from './errors/paymentwall-error.js';
import { MAX_IDEMPOTENCY_KEY_LENGTH } from './idempotency-key.js';

export interface OperationOptions {
  /** The operation id in OpenAPI, from which generators name their methods. */
  id: string;
  summary: string;
  description?: string;
  access: Access;
  /** Needed wherever a key or a token is taken: a GET needs its `:read`, and all else its `:write`. */
  resource?: Resource | OperatorResource;
  /** Narrows it to these roles, where a member's permission on the resource would allow too much. */
  roles?: readonly Role[];
  /**
   * It is no GET, but a suspended merchant may call it. With `repeat` that takes an Idempotency-Key
   * header, and the route itself has to refuse a request that is no repeat.
   */
  whileSuspended?: true | 'repeat';
  /** For a GET whose whole reply is secret: it needs `:write` too. */
  needsWrite?: boolean;
  /** `json` needs a `@Body()` parameter. A route that does not say takes no fields. */
  body?: 'json' | 'raw';
  /** Answers 201 and takes an `Idempotency-Key`. */
  creates?: boolean;
  /** Answers 202: the work is done later, and the reply says nothing of it. */
  accepts?: boolean;
  /** A key with this permission gets the reply with every secret in it. */
  showsAllTo?: `${Resource}:write`;
  /** It waits for an outside party, so a gateway in front of it has to wait longer. */
  callsOut?: boolean;
  /** A page of any site may call it. Only for a public route without parameters in its path. */
  crossOrigin?: boolean;
  /** Also takes the key as `X-ApiKey`, and answers 200 or an error as Paymentwall does. */
  dialect?: Dialect;
  returns: Type | ApiResponseOptions;
  /** Beyond those that any route may give. */
  errors?: ErrorCode[];
}

const BODY_ERRORS: ErrorCode[] = ['request_timeout', 'payload_too_large', 'unsupported_media_type'];
const KEY_ERRORS: ErrorCode[] = [
  'auth_invalid',
  'auth_revoked',
  'auth_expired',
  'csrf_failed',
  'ip_not_allowed',
  'insufficient_permissions',
];
const MERCHANT_ERRORS: ErrorCode[] = [...KEY_ERRORS, 'merchant_suspended'];
const CREDENTIALS: Record<Access, MethodDecorator[]> = {
  public: [],
  optional: [ApiSecurity({}), ApiBearerAuth('merchant')],
  payer: [ApiBearerAuth('merchant'), ApiBearerAuth('payer')],
  merchant: [ApiBearerAuth('merchant')],
  admin: [ApiBearerAuth('admin')],
};
const AUTH_ERRORS: Record<Access, ErrorCode[]> = {
  public: [],
  admin: KEY_ERRORS,
  optional: MERCHANT_ERRORS,
  payer: MERCHANT_ERRORS,
  merchant: MERCHANT_ERRORS,
};

/** Declares a route's credential, status and errors once, for the server and for OpenAPI. */
export function Operation(options: OperationOptions): MethodDecorator {
  const { id, summary, description, access, creates, dialect, returns } = options;
  const status = options.accepts ? 202 : creates && !dialect ? 201 : 200;
  const success = typeof returns === 'function' ? { type: returns } : returns;
  return applyDecorators(
    routeConfig(options),
    HttpCode(status),
    ApiOperation({ operationId: id, summary, description }),
    ApiResponse({ status, description: STATUS_CODES[status], ...success }),
    ...errorResponses(options),
    ...(dialect ? [ApiSecurity(dialect)] : []),
    ...CREDENTIALS[access],
    ...(options.resource ? [ApiExtension('x-resource', options.resource)] : []),
    ...(creates ? [idempotencyHeader()] : []),
  );
}

function routeConfig({
  crossOrigin,
  callsOut,
  creates,
  showsAllTo,
  access,
  resource,
  roles,
  whileSuspended,
  needsWrite,
  body,
  dialect,
}: OperationOptions): MethodDecorator {
  return (prototype, name, descriptor) => {
    if (!resource && access !== 'public') {
      throw new Error(`${String(name)} takes a key, so it must name its resource`);
    }
    // Mail and chat services add parameters of their own to public URLs.
    const refusesQuery = access !== 'public' && !hasQueryParameter(prototype, name);
    const config = {
      access,
      resource,
      roles,
      whileSuspended,
      needsWrite,
      body: body === 'json' ? undefined : (body ?? 'none'),
      refusesQuery,
      crossOrigin,
      callsOut,
      creates,
      showsAllTo,
      dialect,
    };
    RouteConfig(config)(prototype, name, descriptor);
  };
}

function hasQueryParameter({ constructor }: object, method: string | symbol): boolean {
  const parameters = Reflect.getMetadata(ROUTE_ARGS_METADATA, constructor, method) as
    object | undefined;
  return Object.keys(parameters ?? {}).some((key) => key.startsWith(`${RouteParamtypes.QUERY}:`));
}

function errorResponses(options: OperationOptions): MethodDecorator[] {
  const { access, body, creates, dialect, errors } = options;
  const type = dialect ? PaymentwallErrorView : ErrorView;
  const codes = new Set<ErrorCode>([
    'invalid_request',
    'rate_limit_exceeded',
    'service_unavailable',
    ...(errors ?? []),
    ...AUTH_ERRORS[access],
    ...(creates ? (['duplicate_idempotency'] as const) : []),
    ...(body ? BODY_ERRORS : []),
    ...(body === 'json' ? (['invalid_json'] as const) : []),
  ]);
  const byStatus = [...Map.groupBy(codes, (code) => ERROR_STATUS[code])];
  return [
    ...byStatus.map(([status, named]) =>
      ApiResponse({ status, type, description: `\`${named.join('`, `')}\`` }),
    ),
    ApiResponse({ status: 'default', type, description: 'Any other error' }),
  ];
}

function idempotencyHeader(): MethodDecorator {
  return ApiHeader({
    name: 'Idempotency-Key',
    required: false,
    description:
      'For 24 hours, repeating the request with this key gives the first reply again, marked `Idempotent-Replayed: true`.',
    schema: { type: 'string', minLength: 1, maxLength: MAX_IDEMPOTENCY_KEY_LENGTH },
  });
}
