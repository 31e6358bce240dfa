import { afterAll, beforeAll, inject } from 'vitest';
import { Api } from './api.js';
import { ClusterInstallation } from './cluster-installation.js';
import { EmbeddedInstallation } from './embedded-installation.js';
import type { Installation } from './installation.js';
import { TestMerchant } from './merchant.js';
import type { Env, Itpay } from './process.js';
import { Receiver } from './receiver.js';
import { closeServers } from './server.js';

export const ADMIN_TOKEN = 'adm_for_the_end_to_end_tests';

/** The real product, as processes, reached over HTTP. */
export class TestGateway {
  /** Changes with each start. */
  url = '';
  readonly admin = new Api(this, ADMIN_TOKEN);
  readonly anonymous = new Api(this);
  private readonly everStarted: Itpay[] = [];

  constructor(
    readonly installation: Installation,
    readonly env: Env = {},
  ) {}

  /** `clockShiftMs` puts the gateway's clock that far ahead of the real one. */
  async start({ env = {}, clockShiftMs = 0 }: { env?: Env; clockShiftMs?: number } = {}) {
    const settings = { ITPAY_PORT: '0', ITPAY_ADMIN_TOKEN: ADMIN_TOKEN, ...this.env, ...env };
    this.url = `http://127.0.0.1:${await this.installation.start(settings, clockShiftMs)}`;
    this.everStarted.push(...this.installation.processes);
  }

  /** Resolves with each process's exit code or signal. */
  stop(signal: NodeJS.Signals = 'SIGTERM') {
    return Promise.all(this.installation.processes.map((itpay) => itpay.stop(signal)));
  }

  /** A link given out before a restart, pointed at the present port. */
  relocate(link: string) {
    return link.replace(/^https?:\/\/[^/]+/, this.url);
  }

  /** What every process has logged so far. */
  log() {
    return this.everStarted.map((itpay) => itpay.stderr).join('');
  }

  /** A new merchant in test mode, with an active service whose webhooks go to its own receiver. */
  async merchant() {
    const account = await this.admin.ok('POST', '/v1/merchants', { name: 'Test shop' });
    return TestMerchant.open(this, account, 'test', await Receiver.start());
  }

  async remove() {
    await this.stop('SIGKILL');
    await this.installation.remove();
  }
}

/** The shape that this run is for. */
function newInstallation(): Installation {
  return inject('sharedServers') ? new ClusterInstallation() : new EmbeddedInstallation();
}

let shared: TestGateway | undefined;

/** Makes the files that this one imports use one gateway. */
export function shareGateway() {
  shared = useGateway();
}

/** One gateway for the tests of a file or a `describe`. Starting one is slow, so share it. */
export function useGateway(env: Env = {}, installation?: Installation, clockShiftMs = 0) {
  if (shared) {
    const clash = Object.keys(env).find((name) => (shared!.env[name] ?? env[name]) !== env[name]);
    if (clash) throw new Error(`Files that share a gateway disagree on ${clash}`);
    Object.assign(shared.env, env);
    return shared;
  }
  const gateway = new TestGateway(installation ?? newInstallation(), env);
  beforeAll(() => gateway.start({ clockShiftMs }));
  afterAll(async () => {
    await gateway.remove();
    await closeServers();
  });
  return gateway;
}
