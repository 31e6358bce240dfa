import type { Fault } from './simulator.js';

/** The faults that a test has ordered, by kind of call. */
export class Faults {
  private readonly planned = new Map<string, { fault: Fault; times: number }>();

  plan(call: string, fault: Fault, times: number): void {
    this.planned.set(call, { fault, times });
  }

  take(call: string): Fault | undefined {
    const planned = this.planned.get(call);
    if (!planned || planned.times <= 0) return undefined;
    planned.times--;
    return planned.fault;
  }
}
