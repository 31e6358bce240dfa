import { uptime } from 'node:os';
import { ifUnavailable, type Logger, MINUTE_MS, pause, SECOND_MS, timestamp } from '#libs/kernel';
import { LOG_START, type ViewStore } from '#libs/ports';
import type { Metrics } from '#libs/runtime/telemetry';
import { agree, type SteadyClock } from './steady-clock.js';

const CHECK_EVERY_MS = SECOND_MS;
/** With no other process to tell, the time is saved only for the next start. */
const SAVE_ALONE_EVERY_MS = MINUTE_MS;
const CHECKS_FOR_PEERS = 3;
/** Some systems give their uptime in whole seconds. */
const SAME_BOOT_MS = 3 * SECOND_MS;
const KEPT_JUMPS = 32;

interface Documents {
  /** Written by a process whose clock is not held. */
  time: { time: number };
  /** `bootTime` tells which machine jumped, and that its clock has not been set since. */
  jumps: { jumps: { bootTime: number; jumpMs: number }[] };
}

/**
 * Reports the clock's holds, and shares them through the read models: a hold outlasts a restart, and a
 * process whose system clock differs from that of the running ones goes by theirs.
 */
export class ClockMonitor {
  private reportedJumpMs = 0;
  private savedJumpMs = 0;
  private savedAt = -Infinity;
  private lastRead: number | undefined;

  constructor(
    private readonly clock: SteadyClock,
    private readonly views: ViewStore,
    private readonly hasPeers: boolean,
    private readonly logger: Logger,
  ) {}

  /** Call it before anything is decided. Unless a saved jump or time disagrees, the system clock is trusted. */
  async restore(): Promise<void> {
    await unlessUnavailable(async () => {
      const { clock } = this;
      const jump = (await this.read('jumps'))?.jumps.find(({ bootTime }) => this.isOwn(bootTime));
      if (jump) {
        this.savedJumpMs = jump.jumpMs;
        clock.holdAt(clock.systemTime() - jump.jumpMs);
        return;
      }
      await this.readPeerTime();
      const saved = this.lastRead;
      if (saved === undefined || agree(saved, clock.now())) return;
      for (let checks = 0; this.hasPeers && checks < CHECKS_FOR_PEERS; checks++) {
        await pause(CHECK_EVERY_MS);
        const theirs = await this.readPeerTime();
        if (theirs === undefined) continue;
        clock.holdAt(theirs);
        return;
      }
      if (saved < clock.now()) return;
      clock.expectAfter(saved);
      this.logger.warn({ last_run: timestamp(saved) }, 'clock is behind the last run');
    });
  }

  addMetrics(metrics: Metrics): void {
    metrics
      .gauge('clock_jump_seconds', 'How far the system clock is ahead of the time in use')
      .add({}, () => this.clock.jumpMs / SECOND_MS);
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.check();
      await pause(CHECK_EVERY_MS, signal);
    }
    await this.check();
  }

  async check(): Promise<void> {
    const { jumpMs } = this.clock;
    this.report(jumpMs);
    await unlessUnavailable(async () => {
      if (!agree(jumpMs, this.savedJumpMs)) await this.saveJump(jumpMs);
      if (jumpMs === 0) await this.saveTime();
      else if (this.hasPeers) await this.compareWithPeers();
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

  /** A hold ends at once if the peers agree with the system clock, and is renewed while they do not. */
  private async compareWithPeers(): Promise<void> {
    const theirs = await this.readPeerTime();
    if (theirs === undefined) return;
    if (agree(theirs, this.clock.systemTime())) this.clock.accept();
    else if (agree(theirs, this.clock.now())) this.clock.holdAt(this.clock.now());
  }

  /** Resolves with the saved time if it has changed, which shows that its writer is running. */
  private async readPeerTime(): Promise<number | undefined> {
    const before = this.lastRead;
    this.lastRead = (await this.read('time'))?.time;
    return before === undefined || before === this.lastRead ? undefined : this.lastRead;
  }

  private async saveTime(): Promise<void> {
    this.lastRead = undefined;
    if (!this.hasPeers && performance.now() - this.savedAt < SAVE_ALONE_EVERY_MS) return;
    await this.write('time', { time: this.clock.now() });
    this.savedAt = performance.now();
  }

  private async saveJump(jumpMs: number): Promise<void> {
    const saved = (await this.read('jumps'))?.jumps ?? [];
    const jumps = saved.filter(({ bootTime }) => !this.isOwn(bootTime));
    if (jumpMs !== 0) jumps.push({ bootTime: this.bootTime(), jumpMs });
    await this.write('jumps', { jumps: jumps.slice(-KEPT_JUMPS) });
    this.savedJumpMs = jumpMs;
  }

  private bootTime(): number {
    return this.clock.systemTime() - uptime() * SECOND_MS;
  }

  private isOwn(bootTime: number): boolean {
    return Math.abs(bootTime - this.bootTime()) < SAME_BOOT_MS;
  }

  private async read<Key extends keyof Documents>(key: Key): Promise<Documents[Key] | undefined> {
    const [document] = await this.views.get('clock', [key]);
    return document as Documents[Key] | undefined;
  }

  private async write<Key extends keyof Documents>(key: Key, value: Documents[Key]): Promise<void> {
    await this.views.commit('clock', LOG_START, LOG_START, [{ kind: 'put', key, value }]);
  }
}

/** The clock holds by itself, so an outage of the read models stops neither that nor a start. */
async function unlessUnavailable(work: () => Promise<void>): Promise<void> {
  await work().catch(ifUnavailable(undefined));
}
