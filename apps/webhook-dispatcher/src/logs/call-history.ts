import { type EventOf, type FieldsOf, foldOf } from '#libs/contracts';
import { type Call, CALL_FOLD, type CallEvent } from '../calls/call.decider.js';

/** An attempt or a resend, with the URL that it went to. */
export interface AttemptResult {
  sealedUrl: string;
  statusCode?: number;
  error?: string;
  sealedExcerpt?: string;
  durationMs: number;
  attemptedAt: string;
}

export interface Resend extends FieldsOf<'CallResendRequested'> {
  result?: AttemptResult;
}

/** A call with all its records, which are too bulky for the read model. */
export interface CallHistory {
  call: Call;
  attempts: (AttemptResult & Pick<EventOf<'CallAttemptFailed'>, 'attempt' | 'retryAt'>)[];
  resends: Resend[];
}

export const CALL_HISTORY_FOLD = foldOf('call', evolve);

function evolve(history: CallHistory | undefined, event: CallEvent): CallHistory {
  const call = CALL_FOLD.evolve(history?.call, event);
  const { attempts = [], resends = [] } = history ?? {};
  const { sealedUrl } = call;
  switch (event.type) {
    case 'CallAttemptFailed':
    case 'CallSucceeded':
      return { call, attempts: [...attempts, { ...event, sealedUrl }], resends };
    case 'CallResendRequested':
      return { call, attempts, resends: [...resends, event] };
    case 'CallResent': {
      const answered = (resend: Resend): Resend =>
        resend.replayId === event.replayId
          ? { ...resend, result: { ...event, sealedUrl } }
          : resend;
      return { call, attempts, resends: resends.map(answered) };
    }
    case 'CallQueued':
    case 'CallDropped':
    case 'CallCancelled':
    case 'CallHeld':
    case 'CallReleased':
    case 'ProblemDismissed':
      return { call, attempts, resends };
  }
}
