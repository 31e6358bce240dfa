export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

export class Clock {
  /** Milliseconds since the Unix epoch. */
  now(): number {
    return Date.now();
  }
}

/** Most calls are for the same few seconds: now, and the deadlines that follow from it. */
const recent = new Map<number, string>();
const MOST_RECENT = 64;

/** The API's form of a time: UTC, whole seconds, with `Z`. */
export function timestamp(epochMs: number): string {
  const second = Math.floor(epochMs / SECOND_MS);
  let text = recent.get(second);
  if (text === undefined) {
    if (recent.size === MOST_RECENT) recent.clear();
    recent.set(second, (text = `${new Date(epochMs).toISOString().slice(0, 19)}Z`));
  }
  return text;
}

/** As `timestamp`, with milliseconds. */
export function exactTime(epochMs: number): string {
  const milliseconds = String(Math.floor(epochMs % SECOND_MS)).padStart(3, '0');
  return `${timestamp(epochMs).slice(0, -1)}.${milliseconds}Z`;
}

/** Rounds up, so that cutting to whole seconds never shortens a promised lifetime. */
export function deadline(nowMs: number, lifetimeSeconds: number): string {
  return timestamp((Math.ceil(nowMs / SECOND_MS) + lifetimeSeconds) * SECOND_MS);
}
