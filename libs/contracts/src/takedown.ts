import { Refusal } from '#libs/kernel';

/** The operator's order that a service is not sold, or a file not served. */
export interface Takedown {
  /** For the merchant. Buyers never see it. */
  reason: string;
  takenDownAt: string;
}

/** A buyer may get this, so it leaves out the operator's reason. */
export function takenDown(what: 'service' | 'file', details?: Refusal['details']): Refusal {
  const message = `The operator of this gateway has taken this ${what} down, and only they can restore it.`;
  return new Refusal('taken_down', message, {
    object: what === 'file' ? 'goods' : what,
    ...details,
  });
}
