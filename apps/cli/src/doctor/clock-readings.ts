import { SECOND_MS } from '#libs/kernel';

/** How far other clocks are from this machine's, as the checks have met them. */
export class ClockReadings {
  /** By source. Positive if the source is ahead. */
  readonly offsetsMs = new Map<string, number>();

  /** Counts only what neither a slow answer nor a time in whole seconds can explain. */
  note(source: string, theirTime: number | undefined, askedAt: number): void {
    if (!theirTime) return;
    const ahead = Math.max(0, theirTime - Date.now());
    const behind = Math.max(0, askedAt - SECOND_MS - theirTime);
    this.offsetsMs.set(source, ahead - behind);
  }
}
