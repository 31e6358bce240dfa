import type { FastifyInstance, FastifyRequest } from 'fastify';
import { currentContext, existing, type Refusal, scopeKey, withContext } from '#libs/kernel';
import type { Metrics } from '#libs/runtime/telemetry';
import type { Principal } from './access.js';
import { Admission } from './admission.js';
import { Pacing } from './pacing.js';
import { MAX_JSON_BYTES } from './requests/json-body.js';

/** A request counts once more for each of these in a body that will be held in memory. */
const BODY_UNIT_BYTES = 64 * 1024;
/** Against 1 for a read. */
const WRITE_COST = 4;

/** Comes after authentication, so that a caller is known by more than its address where it can be. */
export function shedOverload(
  server: FastifyInstance,
  { room, lagMs }: { room: number; lagMs: () => number },
  metrics: Metrics,
): void {
  const admission = new Admission(room);
  const pacing = new Pacing(lagMs);
  const shed = metrics.counter('requests_shed_total', 'Requests refused for overload', {
    code: ['rate_limit_exceeded', 'service_unavailable'],
  });
  metrics
    .gauge('request_room_used_ratio', 'How much of ITPAY_MAX_REQUESTS is taken')
    .add({}, () => admission.held / room);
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

/** A payer is apart from its merchant, so that neither can use up the other's share. */
function callerOf({ scope, paymentId, actor, ip }: Principal): string {
  if (scope && !paymentId) return scopeKey(scope);
  return actor === 'admin' ? actor : ip;
}

/** An upload is streamed, but passes through buffers about as large as the largest JSON body. */
function heldBytes({ headers }: FastifyRequest): number {
  if (headers['transfer-encoding']) return MAX_JSON_BYTES;
  return Math.min(Number(headers['content-length'] ?? 0), MAX_JSON_BYTES);
}
