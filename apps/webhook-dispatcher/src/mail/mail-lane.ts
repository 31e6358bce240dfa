import type { Call } from '../calls/call.decider.js';

/**
 * All merchants share the one server, and so these lanes: if it hangs, it ties up their few slots and
 * none of a webhook's. An edition goes to every earlier buyer, so no receipt queues behind it.
 */
export function mailLane({ livemode, mailKind }: Call): string {
  if (!livemode) return 'mail.sandbox';
  return mailKind === 'edition' ? 'mail.bulk' : 'mail.live';
}
