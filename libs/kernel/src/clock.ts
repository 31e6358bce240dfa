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

/** The API's form of a time: UTC, whole seconds, with `Z`. */
export function timestamp(epochMs: number): string {
  return `${exactTime(epochMs).slice(0, 19)}Z`;
}

/** As `timestamp`, with milliseconds. */
export function exactTime(epochMs: number): string {
  return new Date(epochMs).toISOString();
}

/** A stored time, cut to the API's form. */
export function inSeconds(time: string): string {
  return timestamp(Date.parse(time));
}

/** Rounds up, so that cutting to whole seconds never shortens a promised lifetime. */
export function deadline(nowMs: number, lifetimeSeconds: number): string {
  return timestamp((Math.ceil(nowMs / SECOND_MS) + lifetimeSeconds) * SECOND_MS);
}
