import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { onTestFinished } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { TestGateway } from '../harness/gateway.js';
import { Itpay } from '../harness/process.js';
import type { Exchange } from './answers.js';

/** An archive is a backup with its read models, and these beside it. Fields are only ever added. */
export const RECORD_FILE = 'record.json';
export const KEYS_FILE = 'jwks.json';
export const CHECKPOINT_FILE = 'checkpoint.json';

export interface StoredRecord {
  /** The time on the gateway's clock when it stopped. */
  stoppedAt: string;
  merchantId: string;
  eventTypes: string[];
  /** These change nothing. */
  reads: Exchange[];
  /** These use what was handed out before the stop: links, keys, passwords and signed notices. */
  uses: Exchange[];
}

export function readRecord(archive: string): StoredRecord {
  const files = unzipSync(readFileSync(archive), { filter: ({ name }) => name === RECORD_FILE });
  return JSON.parse(Buffer.from(files[RECORD_FILE]!).toString());
}

/** With a public URL no address may be called, so the stored loopback URLs are never tried. */
const REOPENED = {
  ITPAY_PUBLIC_URL: 'https://pay.example',
  ITPAY_OUTBOUND_ALLOW: undefined,
  ITPAY_ADMIN_TOKEN: undefined,
};

/** The recorder shifts its own `Date`. */
export function realNow() {
  return Math.round(performance.timeOrigin + performance.now());
}

/** A copy of a stored installation, for one test. Its clock goes on from where it stopped. */
export class InstallationCopy {
  private readonly installation = new EmbeddedInstallation();
  readonly folder = this.installation.dataDir;
  readonly gateway = new TestGateway(this.installation, REOPENED);
  /** How long the installation has been stopped. */
  idleMs = 0;

  constructor(
    files: Record<string, Uint8Array>,
    private readonly stoppedAt: string,
  ) {
    onTestFinished(() => this.gateway.remove());
    for (const [name, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true, mode: 0o700 });
      writeFileSync(join(this.folder, name), bytes, { mode: 0o600 });
    }
  }

  static of(archive: string) {
    return new InstallationCopy(unzipSync(readFileSync(archive)), readRecord(archive).stoppedAt);
  }

  start() {
    return this.gateway.start({ clockShiftMs: this.clockShiftMs() });
  }

  async run(...args: string[]) {
    const env = { ...REOPENED, ITPAY_DATA_DIR: this.folder };
    const itpay = new Itpay(args, env, this.clockShiftMs());
    return { status: await itpay.exited, output: itpay.stdout + itpay.stderr };
  }

  /** As an auditor would, with the keys and the checkpoint that were saved at the time. */
  verify() {
    const [keys, checkpoint] = [KEYS_FILE, CHECKPOINT_FILE].map((name) => join(this.folder, name));
    return this.run('audit', 'verify', '--keys', keys!, '--checkpoint', checkpoint!);
  }

  private clockShiftMs() {
    return Date.parse(this.stoppedAt) + this.idleMs - realNow();
  }
}
