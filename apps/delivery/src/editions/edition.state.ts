import { type EventIn, type FieldsOf, foldOf, type Fulfillment } from '#libs/contracts';
import { existing } from '#libs/kernel';

export const EDITION_STATUSES = ['running', 'completed', 'cancelled', 'failed'] as const;

export type EditionEvent = EventIn<'edition'>;

/** What became of payments. */
export interface Counts {
  offered: number;
  skipped: number;
  failed: number;
}

export interface Failure {
  code: string;
  message: string;
}

export interface Edition extends FieldsOf<'EditionStarted'>, Counts {
  fulfillment: Fulfillment;
  status: (typeof EDITION_STATUSES)[number];
  position: number;
  failure?: Failure;
  /** Until then its job has work to do, even if it is cancelled. */
  endedAt?: string;
  webhookCount: number;
  updatedAt: string;
}

export const NO_COUNTS: Counts = { offered: 0, skipped: 0, failed: 0 };

export const EDITION_FOLD = foldOf('edition', evolve, { version: 1 });

function evolve(edition: Edition | undefined, event: EditionEvent): Edition {
  if (event.type === 'EditionStarted') {
    const { type, fulfillment, ...terms } = event;
    const start = { ...NO_COUNTS, position: 0, webhookCount: 0, updatedAt: event.startedAt };
    return { ...terms, ...start, fulfillment: existing(fulfillment), status: 'running' };
  }
  const before = existing(edition);
  switch (event.type) {
    case 'EditionAdvanced':
      return {
        ...before,
        position: event.position,
        offered: before.offered + event.offered,
        skipped: before.skipped + event.skipped,
        failed: before.failed + event.failed,
        updatedAt: event.advancedAt,
      };
    case 'EditionCancelled':
      return { ...before, status: 'cancelled', updatedAt: event.cancelledAt };
    case 'EditionEnded': {
      const { failureCode: code, failureMessage: message = '', endedAt } = event;
      const ended = { ...before, endedAt, updatedAt: endedAt };
      if (before.status === 'cancelled') return ended;
      return code
        ? { ...ended, status: 'failed', failure: { code, message } }
        : { ...ended, status: 'completed' };
    }
    case 'WebhookRaised':
      return { ...before, webhookCount: event.sequence };
  }
}
