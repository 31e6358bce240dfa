import type { EventOf, FieldsOf } from '#libs/contracts';
import { type Call, type CallEvent, evolve } from '../calls/call.decider.js';

/** An attempt or a resend, with the URL that it went to. */
export interface Result {
  sealedUrl: string;
  statusCode?: number;
  error?: string;
  sealedExcerpt?: string;
  durationMs: number;
  attemptedAt: string;
}

export interface Resend extends FieldsOf<'CallResendRequested'> {
  result?: Result;
}

/** A call with all its records, which are too bulky for the read model. */
export interface CallHistory {
  call: Call;
  attempts: (Result & Pick<EventOf<'CallAttemptFailed'>, 'attempt' | 'retryAt'>)[];
  resends: Resend[];
}

export function evolveHistory(history: CallHistory | undefined, event: CallEvent): CallHistory {
  const call = evolve(history?.call, event);
  const { attempts = [], resends = [] } = history ?? {};
  const { sealedUrl } = call;
  if (event.type === 'CallAttemptFailed' || event.type === 'CallSucceeded') {
    return { call, attempts: [...attempts, { ...event, sealedUrl }], resends };
  }
  if (event.type === 'CallResendRequested') return { call, attempts, resends: [...resends, event] };
  if (event.type !== 'CallResent') return { call, attempts, resends };
  const answered = (resend: Resend): Resend =>
    resend.replayId === event.replayId ? { ...resend, result: { ...event, sealedUrl } } : resend;
  return { call, attempts, resends: resends.map(answered) };
}
