import type { FastifyInstance, FastifyRequest } from 'fastify';
import { currentContext, existing, type Refusal, scopeKey, withContext } from '#libs/kernel';
import type { Metrics } from '#libs/runtime/telemetry';
import type { Principal } from './access.js';
import { Admission } from './admission.js';
import { Pacing } from './pacing.js';
import { MAX_JSON_BYTES } from './requests/json-body.js';

/** A request takes one more unit of capacity for each of these in its body. */
const BODY_UNIT_BYTES = 64 * 1024;
/** A read costs 1. */
const WRITE_COST = 4;

/** Runs after authentication, so that callers are told apart by merchant and not only by address. */
export function shedOverload(
  server: FastifyInstance,
  { capacity, lagMs }: { capacity: number; lagMs: () => number },
  metrics: Metrics,
): void {
  const admission = new Admission(capacity);
  const pacing = new Pacing(lagMs);
  const shed = metrics.counter('requests_shed_total', 'Requests refused for overload', {
    code: ['rate_limit_exceeded', 'service_unavailable'],
  });
  metrics
    .gauge('request_room_used_ratio', 'How much of ITPAY_MAX_REQUESTS is taken')
    .add({}, () => admission.held / capacity);
  metrics
    .gauge('requests_paced', 'Creations that wait for the consumers to catch up')
    .add({}, () => pacing.waiting);

  server.addHook('onRequest', (request, reply, next) => {
    // Probes have no principal, and have to answer under any load.
    if (!request.principal || reply.raw.closed) {
      next();
      return;
    }
    const context = existing(currentContext());
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    const caller = callerOf(request.principal);
    const proceed = (refusal?: Refusal): void => {
      if (refusal) shed.inc({ code: refusal.code });
      withContext(context, () => next(refusal));
    };
    const leave = admission.enter({
      caller,
      size: isRead ? 1 : 1 + Math.floor(heldBytes(request) / BODY_UNIT_BYTES),
      cost: isRead ? 1 : WRITE_COST,
      proceed(refusal) {
        if (refusal || !request.routeOptions.config.creates) proceed(refusal);
        else reply.raw.once('close', pacing.enter(caller, proceed));
      },
    });
    reply.raw.once('close', leave);
  });
}

/** A payer counts separately from its merchant, so that neither can use up the other's share. */
function callerOf({ scope, paymentId, actor, ip }: Principal): string {
  if (scope && !paymentId) return scopeKey(scope);
  return /^(admin$|token:|operator:)/.test(actor) ? actor : ip;
}

/** An upload is streamed, but passes through buffers about as large as the largest JSON body. */
function heldBytes({ headers }: FastifyRequest): number {
  if (headers['transfer-encoding']) return MAX_JSON_BYTES;
  return Math.min(Number(headers['content-length'] ?? 0), MAX_JSON_BYTES);
}
