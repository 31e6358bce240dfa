import { EVENT_FILTERS, filtersFor, WEBHOOK_EVENT_TYPES } from '#libs/contracts';
import { OperatorError } from '#libs/kernel';

/** Takes what an endpoint's `enabled_events` does: exact types, groups such as `refund.*`, or `*`. */
export function eventFilter(options: string[]): (type: string) => boolean {
  const filters = options.flatMap((option) => option.toLowerCase().match(/[^\s,]+/g) ?? ['']);
  // A typo would otherwise look like a gateway that sends nothing.
  const unknown = filters.find((filter) => !EVENT_FILTERS.includes(filter));
  if (unknown !== undefined) {
    throw new OperatorError(
      `--events: no event has the type "${unknown}". Use a group such as 'delivery.*', in quotes, or any of: ${WEBHOOK_EVENT_TYPES.join(', ')}.`,
    );
  }
  return (type) => filtersFor(type).some((filter) => filters.includes(filter));
}
