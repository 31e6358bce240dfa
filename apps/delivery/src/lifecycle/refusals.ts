import { type Delivery, linkExpiresAt } from '#libs/contracts';
import { existing, Refusal, timestamp } from '#libs/kernel';

const EXPIRY_MESSAGES: Record<string, string> = {
  ttl: 'This link has expired. Ask the seller for a new delivery.',
  byte_budget:
    'This link expired after too many unfinished downloads. Ask the seller for a new one.',
  unconfirmed: 'This delivery was made, and the time to confirm it has passed.',
};

/** Why the goods cannot be had in the delivery's present state. */
export function refusalFor(delivery: Delivery, now: number): Refusal {
  const { status, replacement } = delivery;
  // A revocation that came later has reached the replacement too, and says more.
  if (replacement && !delivery.revocation?.followsReissue) {
    const message = 'This link has been replaced by a newer one.';
    return new Refusal('delivery_replaced', message, {
      reissued_as: replacement.successorId,
      reissued_at: replacement.reissuedAt,
    });
  }
  switch (status) {
    case 'pending':
    case 'preparing':
    case 'encrypting':
      return new Refusal('delivery_not_ready', `The delivery is still ${status}.`, { status }, 1);
    case 'ready':
      return downloadInProgress();
    case 'delivered':
    case 'confirmed':
      return new Refusal('delivery_already_consumed', 'These goods have already been delivered.', {
        consumed_at: existing(delivery.receipt).deliveredAt,
        status,
      });
    case 'expired': {
      const { reason, at } = existing(delivery.expiry);
      return expired(reason, reason === 'ttl' ? linkExpiresAt(existing(delivery.link)) : at, now);
    }
    case 'revoked': {
      const { reason, at } = existing(delivery.revocation);
      const message = `The seller has revoked this delivery: ${reason}`;
      return new Refusal('delivery_revoked', message, { revoked_at: at, reason });
    }
    case 'failed':
      return new Refusal('delivery_failed', 'The goods could not be delivered. Ask the seller.', {
        failure_code: existing(delivery.failure).code,
      });
  }
}

export function expired(reason: string, expiresAt: string, now: number): Refusal {
  return new Refusal('delivery_expired', existing(EXPIRY_MESSAGES[reason]), {
    expires_at: expiresAt,
    current_time: timestamp(now),
    expiry_reason: reason,
  });
}

export function downloadInProgress(): Refusal {
  const message =
    'Another download of this link is running. If it breaks off, the link works again.';
  return new Refusal('download_in_progress', message, undefined, 5);
}
