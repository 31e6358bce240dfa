import type { EventType } from '#libs/contracts';

const MARKS: string[] = [
  'PayerErased',
  'SubscriberErased',
  'RecipientErased',
] satisfies EventType[];

/** Whether the event says that its stream's buyer was erased. */
export function marksErasure({ type }: { type: string }): boolean {
  return MARKS.includes(type);
}
