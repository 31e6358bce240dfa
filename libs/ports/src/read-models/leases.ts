export interface Lease {
  holder: string;
  until: number;
}

/** Tells whether someone is still at work on a thing. May be lost, so no safety rests on it. */
export abstract class Leases {
  /** Takes or extends the lease. Resolves false while another holder has it. */
  abstract hold(name: string, holder: string, now: number, until: number): Promise<boolean>;

  /** Undefined if no one holds it. */
  abstract find(name: string, now: number): Promise<Lease | undefined>;

  async isHeld(name: string, now: number): Promise<boolean> {
    return (await this.find(name, now)) !== undefined;
  }

  /** Does nothing if another holder has it. */
  abstract release(name: string, holder: string): Promise<void>;
}
