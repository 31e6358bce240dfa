import { definitionOf } from '#libs/channels';
import { Refusal } from '#libs/kernel';
import type { Bill } from './bill.state.js';

/** What an upload or a fetch does when the day already has a bill. */
export const IF_EXISTS = ['replace', 'refuse'] as const;

export type IfExists = (typeof IF_EXISTS)[number];

export function billExists({ billId, channel, date }: Bill): Refusal {
  return new Refusal(
    'bill_exists',
    `You already have the ${definitionOf(channel).title} bill of ${date}. To replace it, send if_exists=replace.`,
    { bill_id: billId },
  );
}
