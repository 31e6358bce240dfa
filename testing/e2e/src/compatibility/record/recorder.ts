import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/kernel';
import { EmbeddedInstallation } from '../../harness/embedded-installation.js';
import { ADMIN_TOKEN, type Env, TestGateway } from '../../harness/index.js';
import type { Question } from '../answers.js';
import { realNow } from '../stored-installation.js';

// The simulators run in this process, and refuse a gateway whose clock differs from theirs.
process.env.TEST_CLOCK_SHIFT_MS = '0';
await import('../../harness/shifted-clock.js');

/** The recording always begins at 22:00 UTC, so the same midnights fall within it. */
const BEGINNING = (Math.floor(Date.now() / DAY_MS) - 2) * DAY_MS + 22 * HOUR_MS;

/** The gateway that is being recorded, its clock, and what has been handed out that must go on working. */
export class Recorder {
  private readonly installation = new EmbeddedInstallation();
  readonly dataDir = this.installation.dataDir;
  readonly gateway: TestGateway;
  readonly uses: { status: number; question: Question }[] = [];

  constructor(env: Env) {
    this.gateway = new TestGateway(this.installation, { ...env, ITPAY_ADMIN_TOKEN: undefined });
    this.setClock(0);
    writeFileSync(join(this.dataDir, 'admin.token'), `${ADMIN_TOKEN}\n`, { mode: 0o600 });
    writeFileSync(join(this.dataDir, 'master.key'), testKey(1), { mode: 0o600 });
  }

  /** Starts the stopped gateway that many hours into the recording. */
  async startAt(hours: number, env: Env = {}) {
    await this.gateway.start({ env, clockShiftMs: this.setClock(hours) });
  }

  /** Stops it once it has nothing left to do. */
  async stop() {
    let before = -1;
    const isQuiet = async () => before === (before = (await this.installation.events()).length);
    await expect.poll(isQuiet, { interval: 2000, timeout: 60_000 }).toBe(true);
    expect(await this.gateway.stop()).toEqual([0]);
  }

  /** Saves requests to send when the installation is reopened. The status keeps a mistake from being recorded. */
  askLater(status: number, ...questions: Question[]) {
    this.uses.push(...questions.map((question) => ({ status, question })));
  }

  rotateMasterKey() {
    const path = join(this.dataDir, 'master.key');
    writeFileSync(path, `${testKey(2)},${readFileSync(path, 'utf8')}`);
  }

  async waitFor(...types: string[]) {
    const missing = async () => {
      const stored = new Set((await this.installation.events()).map(({ type }) => type));
      return types.filter((type) => !stored.has(type));
    };
    await expect.poll(missing, { interval: 200, timeout: 60_000 }).toEqual([]);
  }

  private setClock(hours: number) {
    const shiftMs = BEGINNING + hours * HOUR_MS - realNow();
    process.env.TEST_CLOCK_SHIFT_MS = String(shiftMs);
    return shiftMs;
  }
}

/** 32 bytes in base64url. */
function testKey(number: number) {
  return `TEST-KEY-${number}-NOT-A-SECRET-`.padEnd(43, '0');
}

export function post(path: string, body: object, headers: object, ignore?: string[]): Question {
  const json = { 'content-type': 'application/json', ...headers };
  return { method: 'POST', path, headers: json, body: JSON.stringify(body), ignore };
}
