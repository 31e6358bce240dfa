import { type ChannelAccount, type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { HOUR_MS, MINUTE_MS } from '#libs/kernel';

export const ERROR_KINDS = ['unknown', 'refused', 'bad_notice'] as const;
export const HEALTH_STATUSES = ['up', 'degraded', 'down', 'not_configured', 'unverified'] as const;

const DOWN_AFTER_CALLS = 3;
/** If no further call is made, the channel stops counting as down after this long. */
const DOWN_FOR_MS = 5 * MINUTE_MS;

export type HealthEvent = EventIn<'channelhealth'>;
export type ErrorCount = FieldsOf<'ChannelErrorsSeen'>;

export interface HealthStatus {
  status: (typeof HEALTH_STATUSES)[number];
  cause?: string;
}

/** One merchant's day at one channel. */
export interface HealthDay {
  /** By the hour's start, and then by kind. */
  counts: Record<number, Record<string, number>>;
  last?: ErrorCount;
  /** The calls with no answer since the last that had one. */
  unanswered?: { count: number; at: number };
}

export const HEALTH_FOLD = foldOf('channelhealth', evolve, { version: 1 });

export function evolve(day: HealthDay | undefined = { counts: {} }, event: HealthEvent): HealthDay {
  switch (event.type) {
    case 'ChannelErrorsSeen':
      return withErrorCount(day, event);
    case 'ChannelRecovered':
      return { ...day, unanswered: undefined };
  }
}

function withErrorCount(day: HealthDay, errors: ErrorCount): HealthDay {
  const at = Date.parse(errors.seenAt);
  const hour = at - (at % HOUR_MS);
  const inHour = day.counts[hour] ?? {};
  const run = { count: (day.unanswered?.count ?? 0) + errors.count, at };
  return {
    counts: {
      ...day.counts,
      [hour]: { ...inHour, [errors.kind]: (inHour[errors.kind] ?? 0) + errors.count },
    },
    last: errors,
    unanswered: errors.kind === 'unknown' ? run : day.unanswered,
  };
}

/** Counts whole hours, from the one that contains `since`. */
export function errorsSince(days: HealthDay[], since: number): Record<string, number> {
  const hours = days
    .flatMap(({ counts }) => Object.entries(counts))
    .filter(([hour]) => Number(hour) + HOUR_MS > since);
  return Object.fromEntries(
    ERROR_KINDS.map((kind) => [
      kind,
      hours.reduce((sum, [, counts]) => sum + (counts[kind] ?? 0), 0),
    ]),
  );
}

/** Anyone can send a bad notice, so those do not affect the status. */
export function statusOf(
  { refusal, unverifiedBecause }: ChannelAccount,
  days: HealthDay[],
  now: number,
): HealthStatus {
  if (refusal) return { status: 'down', cause: refusal.message };
  const { count = 0, at = 0 } = days.at(-1)?.unanswered ?? {};
  if (count >= DOWN_AFTER_CALLS && now - at < DOWN_FOR_MS)
    return { status: 'down', cause: `The last ${count} calls got no usable answer.` };
  if (unverifiedBecause !== undefined) return { status: 'unverified', cause: unverifiedBecause };
  const { unknown, refused } = errorsSince(days, now - 15 * MINUTE_MS);
  if (!unknown && !refused) return { status: 'up' };
  return { status: 'degraded', cause: 'A recent call failed or was refused.' };
}
