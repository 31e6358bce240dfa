import { uptime } from 'node:os';
import { type Logger, MINUTE_MS, pause, SECOND_MS, timestamp, Unavailable } from '#libs/kernel';
import { LOG_START, type ViewStore } from '#libs/ports';
import type { Metrics } from '#libs/runtime/telemetry';
import { agree, type SteadyClock } from './steady-clock.js';

const LOOK_EVERY_MS = SECOND_MS;
/** With no other process to tell, the time is noted only for the next start. */
const NOTE_ALONE_EVERY_MS = MINUTE_MS;
const LOOKS_FOR_PEERS = 3;
/** Some systems give their uptime in whole seconds. */
const SAME_BOOT_MS = 3 * SECOND_MS;
const KEPT_JUMPS = 32;

interface Notes {
  /** By a process whose clock is not held. */
  time: { time: number };
  /** `bootTime` tells which machine jumped, and that its clock has not been set since. */
  jumps: { jumps: { bootTime: number; jumpMs: number }[] };
}

/**
 * Reports the clock's holds, and shares them through the read models: a hold outlasts a restart, and a
 * process whose system clock differs from that of the running ones goes by theirs.
 */
export class ClockWatch {
  private reportedJumpMs = 0;
  private notedJumpMs = 0;
  private notedAt = -Infinity;
  private lastHeard: number | undefined;

  constructor(
    private readonly clock: SteadyClock,
    private readonly views: ViewStore,
    private readonly hasPeers: boolean,
    private readonly logger: Logger,
  ) {}

  /** Before anything is decided. With no word against it, a start trusts the system clock. */
  async recall(): Promise<void> {
    await unlessUnavailable(async () => {
      const { clock } = this;
      const jump = (await this.read('jumps'))?.jumps.find(({ bootTime }) => this.isOwn(bootTime));
      if (jump) {
        this.notedJumpMs = jump.jumpMs;
        clock.holdAt(clock.systemTime() - jump.jumpMs);
        return;
      }
      await this.listen();
      const noted = this.lastHeard;
      if (noted === undefined || agree(noted, clock.now())) return;
      for (let looks = 0; this.hasPeers && looks < LOOKS_FOR_PEERS; looks++) {
        await pause(LOOK_EVERY_MS);
        const theirs = await this.listen();
        if (theirs === undefined) continue;
        clock.holdAt(theirs);
        return;
      }
      if (noted < clock.now()) return;
      clock.expectAfter(noted);
      this.logger.warn({ last_run: timestamp(noted) }, 'clock is behind the last run');
    });
  }

  showIn(metrics: Metrics): void {
    metrics
      .gauge('clock_jump_seconds', 'How far the system clock is ahead of the time in use')
      .add({}, () => this.clock.jumpMs / SECOND_MS);
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.look();
      await pause(LOOK_EVERY_MS, signal);
    }
    await this.look();
  }

  async look(): Promise<void> {
    const { jumpMs } = this.clock;
    this.report(jumpMs);
    await unlessUnavailable(async () => {
      if (!agree(jumpMs, this.notedJumpMs)) await this.noteJump(jumpMs);
      if (jumpMs === 0) await this.noteTime();
      else if (this.hasPeers) await this.askPeers();
    });
  }

  private report(jumpMs: number): void {
    if (agree(jumpMs, this.reportedJumpMs)) return;
    this.reportedJumpMs = jumpMs;
    const fields = { time_in_use: timestamp(this.clock.now()) };
    if (jumpMs === 0) {
      this.logger.warn(fields, 'clock followed again');
      return;
    }
    const remedy = 'Correct the system clock. If it is right, POST /v1/admin/clock/accept.';
    const jump_seconds = Math.round(jumpMs / SECOND_MS);
    this.logger.error({ ...fields, jump_seconds, remedy }, 'clock jumped');
  }

  /** Their word ends a hold at once, or keeps it up for as long as they differ. */
  private async askPeers(): Promise<void> {
    const theirs = await this.listen();
    if (theirs === undefined) return;
    if (agree(theirs, this.clock.systemTime())) this.clock.accept();
    else if (agree(theirs, this.clock.now())) this.clock.holdAt(this.clock.now());
  }

  /** Resolves with the noted time if it has changed, which shows that its writer is running. */
  private async listen(): Promise<number | undefined> {
    const before = this.lastHeard;
    this.lastHeard = (await this.read('time'))?.time;
    return before === undefined || before === this.lastHeard ? undefined : this.lastHeard;
  }

  private async noteTime(): Promise<void> {
    this.lastHeard = undefined;
    if (!this.hasPeers && performance.now() - this.notedAt < NOTE_ALONE_EVERY_MS) return;
    await this.write('time', { time: this.clock.now() });
    this.notedAt = performance.now();
  }

  private async noteJump(jumpMs: number): Promise<void> {
    const noted = (await this.read('jumps'))?.jumps ?? [];
    const jumps = noted.filter(({ bootTime }) => !this.isOwn(bootTime));
    if (jumpMs !== 0) jumps.push({ bootTime: this.bootTime(), jumpMs });
    await this.write('jumps', { jumps: jumps.slice(-KEPT_JUMPS) });
    this.notedJumpMs = jumpMs;
  }

  private bootTime(): number {
    return this.clock.systemTime() - uptime() * SECOND_MS;
  }

  private isOwn(bootTime: number): boolean {
    return Math.abs(bootTime - this.bootTime()) < SAME_BOOT_MS;
  }

  private async read<Key extends keyof Notes>(key: Key): Promise<Notes[Key] | undefined> {
    const [note] = await this.views.get('clock', [key]);
    return note as Notes[Key] | undefined;
  }

  private async write<Key extends keyof Notes>(key: Key, value: Notes[Key]): Promise<void> {
    await this.views.commit('clock', LOG_START, LOG_START, [{ kind: 'put', key, value }]);
  }
}

/** The clock holds by itself, so an outage of the read models stops neither that nor a start. */
async function unlessUnavailable(work: () => Promise<void>): Promise<void> {
  await work().catch((error: unknown) => {
    if (!(error instanceof Unavailable)) throw error;
  });
}
