import { Refusal, SECOND_MS } from '#libs/kernel';

/** What one caller may start in a turn of the event loop, where a read costs 1. */
const TURN_BUDGET = 64;
const LONGEST_WAIT_MS = 2 * SECOND_MS;
const RETRY_SECONDS = 1;

export interface Applicant {
  caller: string;
  /** The room that it takes until it leaves. */
  size: number;
  /** Its part of the caller's budget for one turn. */
  cost: number;
  /** Called once, perhaps at once, with a refusal if it is shed. */
  proceed: (refusal?: Refusal) => void;
}

interface Caller {
  name: string;
  held: number;
  spent: number;
  waiting: (Applicant & { since: number; hasLeft: boolean })[];
}

/**
 * Shares one process between callers. Each may hold no more room than is left free, so there is
 * always some for the next, and may start only so much in a turn, so no turn is long for the others.
 */
export class Admission {
  private readonly callers = new Map<string, Caller>();
  private readonly spenders = new Set<Caller>();
  held = 0;

  constructor(
    private readonly room: number,
    private readonly now: () => number = () => performance.now(),
  ) {}

  /** Returns what to call once the request is over, however it ends. */
  enter(applicant: Applicant): () => void {
    const { caller: name, size, cost, proceed } = applicant;
    const caller = this.callers.get(name) ?? { name, held: 0, spent: 0, waiting: [] };
    const free = this.room - this.held - size;
    if (free < caller.held) {
      proceed(caller.held >= this.held / 2 && caller.held > 0 ? tooMany() : busy());
      return () => undefined;
    }
    this.callers.set(name, caller);
    caller.held += size;
    this.held += size;

    const entry = { caller: name, size, cost, proceed, since: 0, hasLeft: false };
    if (this.spenders.size === 0) setImmediate(() => this.nextTurn());
    this.spenders.add(caller);
    if (caller.spent < TURN_BUDGET && caller.waiting.length === 0) {
      caller.spent += cost;
      proceed();
    } else {
      entry.since = this.now();
      caller.waiting.push(entry);
    }
    return () => {
      entry.hasLeft = true;
      caller.held -= size;
      this.held -= size;
      this.forgetIfIdle(caller);
    };
  }

  private nextTurn(): void {
    const now = this.now();
    const due: (() => void)[] = [];
    for (const caller of this.spenders) {
      caller.spent = 0;
      let taken = 0;
      for (const { cost, proceed, since, hasLeft } of caller.waiting) {
        if (caller.spent >= TURN_BUDGET) break;
        taken += 1;
        if (hasLeft) continue;
        // A short queue is a slow machine, not a flood, however long it has waited.
        const isShed =
          now - since > LONGEST_WAIT_MS && caller.waiting.length - taken >= TURN_BUDGET;
        if (!isShed) caller.spent += cost;
        due.push(() => proceed(isShed ? tooMany() : undefined));
      }
      caller.waiting.splice(0, taken);
      if (caller.spent === 0) this.spenders.delete(caller);
      this.forgetIfIdle(caller);
    }
    if (this.spenders.size > 0) setImmediate(() => this.nextTurn());
    for (const proceed of due) proceed();
  }

  private forgetIfIdle(caller: Caller): void {
    if (caller.held === 0 && !this.spenders.has(caller)) this.callers.delete(caller.name);
  }
}

function tooMany(): Refusal {
  const message =
    'You have more requests under way than the gateway can serve. Send fewer at once.';
  return new Refusal('rate_limit_exceeded', message, { retry_after: RETRY_SECONDS }, RETRY_SECONDS);
}

function busy(): Refusal {
  const message = 'The gateway is overloaded. Try again, with the same idempotency key.';
  return new Refusal('service_unavailable', message, undefined, RETRY_SECONDS);
}
