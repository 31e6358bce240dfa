import { messageOf, OperatorError, Unavailable } from '#libs/kernel';

export const CORRECT_IT =
  'Correct it, or the gateway does not start. See docs/operator/settings.md.';

export type Status = 'ok' | 'warning' | 'failed' | 'skipped';

export interface Finding {
  status: Status;
  message: string;
  /** If it is not the check's own. */
  setting?: string;
  remedy?: string;
}

export function ok(message: string): Finding {
  return { status: 'ok', message };
}

export function skipped(message: string, remedy?: string): Finding {
  return { status: 'skipped', message, remedy };
}

/** The gateway works, but something will go wrong or is unsafe. */
export function warning(message: string, remedy: string, setting?: string): Finding {
  return { status: 'warning', message, remedy, setting };
}

/** The gateway would not start, or a part of it would not work. */
export function failed(message: string, remedy: string, setting?: string): Finding {
  return { status: 'failed', message, remedy, setting };
}

/** A start's own refusals give their remedy after the first sentence, and name their setting. */
export function failedWith(error: unknown, remedy: string): Finding {
  if (!(error instanceof OperatorError)) return failed(describe(error), remedy);
  const usual = error.message.startsWith('ITPAY_') ? CORRECT_IT : remedy;
  const [, problem = error.message, own = usual] = /^(.*?\.) ([A-Z].*)$/s.exec(error.message) ?? [];
  return failed(problem, own, /ITPAY_[A-Z_]+/.exec(error.message)?.[0]);
}

export function describe(error: unknown): string {
  if (error instanceof Unavailable && error.cause) {
    return `${error.message}: ${describe(error.cause)}`;
  }
  // Node gives one with no message if each of a name's addresses has failed.
  if (error instanceof AggregateError) return error.errors.map(describe).join('; ');
  return messageOf(error).trim();
}

/** The remedy of the first pattern that the error's text matches. */
export function remedyFor(error: unknown, remedies: [RegExp, string][]): string | undefined {
  return remedies.find(([pattern]) => pattern.test(describe(error)))?.[1];
}
