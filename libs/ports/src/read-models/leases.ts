/** Tells whether someone is still at work on a thing. May be lost, so no safety rests on it. */
export abstract class Leases {
  /** Takes or extends the lease. Resolves false while another holder has it. */
  abstract hold(name: string, holder: string, now: number, until: number): Promise<boolean>;

  abstract isHeld(name: string, now: number): Promise<boolean>;

  /** Does nothing if another holder has it. */
  abstract release(name: string, holder: string): Promise<void>;
}
