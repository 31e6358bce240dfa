import type { Errors, HealthEvent } from './health.state.js';

/** Adds to the sum of its kind since the last recovery, which then comes last. */
export function withErrors(unwritten: HealthEvent[], errors: Errors): HealthEvent[] {
  const start = unwritten.findIndex(({ type }) => type === 'ChannelRecovered') + 1;
  const sum = errorsIn(unwritten.slice(start)).find(({ kind }) => kind === errors.kind);
  return [
    ...unwritten.filter((event) => event !== sum),
    { ...errors, type: 'ChannelErrorsSeen', count: errors.count + (sum?.count ?? 0) },
  ];
}

/** Only the last recovery matters, so the sums on both sides of an earlier one are joined. */
export function withRecovery(unwritten: HealthEvent[], recoveredAt: string): HealthEvent[] {
  return [...errorsIn(unwritten).reduce(withErrors, []), { type: 'ChannelRecovered', recoveredAt }];
}

export function errorsIn(events: HealthEvent[]): Errors[] {
  return events.filter((event) => event.type === 'ChannelErrorsSeen');
}
