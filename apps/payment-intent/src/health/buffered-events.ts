import type { ErrorCount, HealthEvent } from './health.state.js';

/** Merges the errors into the count of their kind since the last recovery, and moves that count last. */
export function withErrors(buffered: HealthEvent[], errors: ErrorCount): HealthEvent[] {
  const start = buffered.findIndex(({ type }) => type === 'ChannelRecovered') + 1;
  const sum = errorsIn(buffered.slice(start)).find(({ kind }) => kind === errors.kind);
  return [
    ...buffered.filter((event) => event !== sum),
    { ...errors, type: 'ChannelErrorsSeen', count: errors.count + (sum?.count ?? 0) },
  ];
}

/** Only the last recovery matters, so the counts before and after an earlier one are merged. */
export function withRecovery(buffered: HealthEvent[], recoveredAt: string): HealthEvent[] {
  return [...errorsIn(buffered).reduce(withErrors, []), { type: 'ChannelRecovered', recoveredAt }];
}

export function errorsIn(events: HealthEvent[]): ErrorCount[] {
  return events.filter((event) => event.type === 'ChannelErrorsSeen');
}
