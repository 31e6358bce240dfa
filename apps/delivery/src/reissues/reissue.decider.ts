import {
  type Delivery,
  type DeliveryEvent,
  type DeliveryItem,
  type EncryptionRequest,
  isBeingPrepared,
  originalIdOf,
  type Reissue,
  successorIdOf,
} from '#libs/contracts';
import { existing, Refusal, timestamp } from '#libs/kernel';
import { isAccessible } from '../downloads/link-rules.js';
import { REFUNDED } from '../lifecycle/lifecycle.decider.js';
import { refusalFor } from '../lifecycle/refusals.js';

/** A payer has the service's allowance. */
export type Requester = { role: 'merchant' } | { role: 'payer'; allowance: number };

export const MERCHANT: Requester = { role: 'merchant' };

export interface ReissueCommand {
  requester: Requester;
  encryption?: EncryptionRequest;
  now: number;
}

type Obstacle = 'revoked' | 'replaced' | 'preparing' | 'no_keys' | 'callback' | 'allowance';

const UNANSWERED = {
  code: 'callback_failed',
  cause: 'The delivery ended before the handler answered.',
};

export function reissuesLeft({ reissue }: Delivery, allowance: number): number {
  return Math.max(0, allowance - (reissue?.allowanceUsed ?? 0));
}

/** A buyer did not ask for a new edition, and may come for it long after its link has run out. */
function isMissedEdition({ editionId, expiry }: Delivery): boolean {
  return editionId !== undefined && expiry?.reason === 'ttl';
}

/**
 * Whether a payer's reissue leaves the allowance as it is. The same keys are no further copy. That
 * holds only once they are hidden, so that a loop of requests cannot make a chain without end.
 */
export function isFree(delivery: Delivery, allowance: number, now: number): boolean {
  const hasHiddenKeys = delivery.items.length > 0 && !isAccessible(delivery, now);
  return isMissedEdition(delivery) || (hasHiddenKeys && allowance > 0);
}

/** What keeps this requester from reissuing the delivery now, if anything does. */
export function obstacleTo(
  delivery: Delivery,
  requester: Requester,
  now: number,
): Obstacle | undefined {
  const { revocation, replacement, items, type } = delivery;
  if (revocation?.reason === REFUNDED) return 'revoked';
  if (replacement) return 'replaced';
  if (revocation && requester.role === 'payer') return 'revoked';
  const isOver = revocation !== undefined || delivery.status === 'expired';
  const awaitsKeys = !isOver && items.some(({ status }) => status === 'pending');
  if (isBeingPrepared(delivery) || awaitsKeys) return 'preparing';
  if (items.length > 0 && !items.some(({ deliverables }) => deliverables)) return 'no_keys';
  if (requester.role === 'merchant') return undefined;
  // The merchant's server would be called again, and might fulfil the order twice.
  if (type === 'callback') return 'callback';
  const { allowance } = requester;
  const isAllowed = isFree(delivery, allowance, now) || reissuesLeft(delivery, allowance) > 0;
  return isAllowed ? undefined : 'allowance';
}

export function reissue(
  delivery: Delivery,
  { requester, encryption, now }: ReissueCommand,
): DeliveryEvent[] {
  const obstacle = obstacleTo(delivery, requester, now);
  if (obstacle) throw refusalOf(obstacle, delivery, now);
  return [
    {
      type: 'DeliveryReissued',
      successorId: successorIdOf(delivery.id),
      reissuedAt: timestamp(now),
      requestedBy: requester.role,
      usesAllowance: requester.role === 'payer' && !isFree(delivery, requester.allowance, now),
      encryption,
      withoutPreparation: delivery.withoutPreparation,
    },
  ];
}

function refusalOf(obstacle: Obstacle, delivery: Delivery, now: number): Refusal {
  switch (obstacle) {
    case 'revoked':
      return refusalFor(delivery, now);
    case 'replaced': {
      const { successorId } = existing(delivery.replacement);
      const message = `This delivery has already been reissued as ${successorId}.`;
      return new Refusal('delivery_already_reissued', message, { reissued_as: successorId });
    }
    case 'preparing': {
      const message = 'The delivery is still being prepared, so it cannot be reissued yet.';
      return new Refusal('delivery_not_ready', message, { status: delivery.status }, 1);
    }
    case 'no_keys':
      return new Refusal(
        'invalid_state',
        'This delivery has no keys to reissue: no item was supplied.',
      );
    case 'callback':
      return new Refusal(
        'invalid_state',
        "The seller's own server delivers these goods. Ask the seller for them.",
      );
    case 'allowance':
      return new Refusal(
        'limit_reached',
        'This purchase has no reissues left. Ask the seller for a new link.',
        { reissues_left: 0 },
      );
  }
}

/** Where the successor of a reissued delivery stands in their chain. */
export function placeAfter(replaced: Delivery): Reissue {
  const { number = 0, allowanceUsed = 0 } = replaced.reissue ?? {};
  return {
    replacesId: replaced.id,
    originalId: originalIdOf(replaced),
    number: number + 1,
    allowanceUsed: allowanceUsed + Number(existing(replaced.replacement).usesAllowance),
  };
}

/** Gives each item of a successor the outcome that it had, so that no stock is taken and no call made. */
export function carryOver(items: DeliveryItem[], now: number): DeliveryEvent[] {
  const at = timestamp(now);
  return items.map(({ number: item, deliverables, topUp, replaced, failure = UNANSWERED }) =>
    deliverables
      ? {
          type: 'ItemCompleted',
          item,
          deliverables,
          earlierAnswers: topUp?.answers,
          replaced,
          completedAt: at,
        }
      : { type: 'ItemFailed', item, ...failure, failedAt: at },
  );
}
