import { Refusal, SECOND_MS } from '#libs/kernel';

/** The total cost of the requests that one caller may start in a turn of the event loop. */
const TURN_BUDGET = 64;
const MAX_WAIT_MS = 2 * SECOND_MS;
const RETRY_SECONDS = 1;
const TOO_MANY = 'You have more requests under way than the gateway can serve. Send fewer at once.';

interface AdmissionRequest {
  caller: string;
  /** How much of the capacity it holds until it ends. */
  size: number;
  /** How much of the caller's budget for one turn it uses. */
  cost: number;
  /** Called once, perhaps at once, with a refusal if it is shed. */
  proceed: (refusal?: Refusal) => void;
}

interface Caller {
  name: string;
  held: number;
  spent: number;
  waiting: (AdmissionRequest & { since: number; hasEnded: boolean })[];
}

/**
 * Admission control, fair between callers. A caller may hold no more capacity than is left free, so
 * some always remains for the next one. It may also start only so many requests in one turn of the
 * event loop, and the rest queue, so its flood cannot delay the others.
 */
export class Admission {
  private readonly callers = new Map<string, Caller>();
  private readonly activeCallers = new Set<Caller>();
  held = 0;

  constructor(
    private readonly capacity: number,
    private readonly now: () => number = () => performance.now(),
  ) {}

  /** Returns what to call once the request is over, however it ends. */
  enter(request: AdmissionRequest): () => void {
    const { caller: name, size, cost, proceed } = request;
    const caller = this.callers.get(name) ?? { name, held: 0, spent: 0, waiting: [] };
    const free = this.capacity - this.held - size;
    if (free < caller.held) {
      proceed(
        caller.held >= this.held / 2 && caller.held > 0 ? tooManyRequests(TOO_MANY) : overloaded(),
      );
      return () => undefined;
    }
    this.callers.set(name, caller);
    caller.held += size;
    this.held += size;

    const entry = { caller: name, size, cost, proceed, since: 0, hasEnded: false };
    if (this.activeCallers.size === 0) setImmediate(() => this.nextTurn());
    this.activeCallers.add(caller);
    if (caller.spent < TURN_BUDGET && caller.waiting.length === 0) {
      caller.spent += cost;
      proceed();
    } else {
      entry.since = this.now();
      caller.waiting.push(entry);
    }
    return () => {
      entry.hasEnded = true;
      caller.held -= size;
      this.held -= size;
      this.forgetIfIdle(caller);
    };
  }

  private nextTurn(): void {
    const now = this.now();
    const due: (() => void)[] = [];
    for (const caller of this.activeCallers) {
      caller.spent = 0;
      let taken = 0;
      for (const { cost, proceed, since, hasEnded } of caller.waiting) {
        if (caller.spent >= TURN_BUDGET) break;
        taken += 1;
        if (hasEnded) continue;
        // A short queue means a slow machine and not a flood, so it is never shed.
        const isShed = now - since > MAX_WAIT_MS && caller.waiting.length - taken >= TURN_BUDGET;
        if (!isShed) caller.spent += cost;
        due.push(() => proceed(isShed ? tooManyRequests(TOO_MANY) : undefined));
      }
      caller.waiting.splice(0, taken);
      if (caller.spent === 0) this.activeCallers.delete(caller);
      this.forgetIfIdle(caller);
    }
    if (this.activeCallers.size > 0) setImmediate(() => this.nextTurn());
    for (const proceed of due) proceed();
  }

  private forgetIfIdle(caller: Caller): void {
    if (caller.held === 0 && !this.activeCallers.has(caller)) this.callers.delete(caller.name);
  }
}

export function tooManyRequests(message: string): Refusal {
  return new Refusal('rate_limit_exceeded', message, { retry_after: RETRY_SECONDS }, RETRY_SECONDS);
}

function overloaded(): Refusal {
  const message = 'The gateway is overloaded. Try again, with the same idempotency key.';
  return new Refusal('service_unavailable', message, undefined, RETRY_SECONDS);
}
