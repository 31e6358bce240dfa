import { existing } from '#libs/kernel';
import type { EventIn, EventOf, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type PreparationEvent = EventIn<'preparation'>;
export type PreparationOrder = Omit<FieldsOf<'PreparationRequested'>, 'requestedAt'>;

export interface Preparation extends PreparationOrder {
  status: 'waiting' | 'running' | 'finished' | 'released' | 'cleared';
  attempt: number;
  postponements: number;
  /** When its status began, or when it is to be retried. */
  since: string;
  /** Set while an encrypted delivery needs it. */
  payload?: EncryptedPayload;
}

export interface EncryptedPayload {
  blobKey: string;
  size: number;
  blocksDigest?: string;
}

/** Undefined for plain goods. */
export function payloadOf({
  goods,
  blocksDigest,
}: EventOf<'PreparationCompleted'>): EncryptedPayload | undefined {
  return goods?.ephemeralPublicKey
    ? { blobKey: goods.blobKey, size: goods.size, blocksDigest }
    : undefined;
}

export const PREPARATION_FOLD = foldOf('preparation', evolve);

/** The documents of the `preparations` read model, which leave out the payload. */
export const PREPARATION_DOCUMENT_FOLD: typeof PREPARATION_FOLD = {
  ...PREPARATION_FOLD,
  evolve: (preparation, event) => ({ ...evolve(preparation, event), payload: undefined }),
};

function evolve(preparation: Preparation | undefined, event: PreparationEvent): Preparation {
  if (event.type === 'PreparationRequested') {
    const { type, requestedAt, ...order } = event;
    return { ...order, status: 'waiting', attempt: 0, postponements: 0, since: requestedAt };
  }
  const before = existing(preparation);
  switch (event.type) {
    case 'PreparationStarted':
      return { ...before, status: 'running', attempt: event.attempt, since: event.startedAt };
    case 'EncryptionStarted':
      return before;
    case 'PreparationPostponed': {
      const postponements = before.postponements + 1;
      return { ...before, status: 'waiting', postponements, since: event.retryAt };
    }
    case 'PreparationCompleted':
      return { ...before, status: 'finished', since: event.completedAt, payload: payloadOf(event) };
    case 'PreparationFailed':
      return { ...before, status: 'finished', since: event.failedAt, payload: undefined };
    case 'PreparationReleased':
      return { ...before, status: 'released', since: event.releasedAt, payload: undefined };
    case 'PreparationCleared':
      return { ...before, status: 'cleared', since: event.clearedAt };
  }
}
