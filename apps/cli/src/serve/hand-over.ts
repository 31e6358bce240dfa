import { lookup } from 'node:dns/promises';
import { networkInterfaces } from 'node:os';
import { INSTALLATION_FOLD } from '#libs/contracts';
import { ifUnavailable, type Logger, messageOf, pause, timestamp } from '#libs/kernel';
import { assertKeyringCovers, type Journal } from '#libs/runtime/event-sourcing';
import { type Dependencies, serveStandby } from '#libs/runtime/http';
import type { Keyring } from '#libs/runtime/secrets';
import type { ReplicaHosts, Settings } from '#libs/runtime/settings';

const CHECK_EVERY_MS = 500;

/** Why a replica has to go on waiting, as fields of a log line. */
type Obstacle = { old_replicas: string[] } | { reason: string };

/**
 * Release 0.1.0 must never run beside a newer writer. So until the log records a hand-over, a new
 * replica stands by and writes nothing while an old one exists. 0.1.0 cannot read that record, and
 * so cannot start again.
 */
export class HandOver implements Disposable {
  private standby: Disposable | undefined;

  constructor(
    private readonly journal: Journal,
    private readonly settings: Settings & { keyring: Keyring },
    private readonly dependencies: Dependencies,
    private readonly logger: Logger,
  ) {}

  /** Resolves once this process may write. */
  async complete(now: () => number): Promise<void> {
    const { replicaHosts, keyring } = this.settings;
    if (!replicaHosts) return;
    const installations = this.journal.repository(INSTALLATION_FOLD);
    const installation = await installations.load('main');
    if (installation?.handedOverAt) return;
    if (installation) {
      // A wrong key has to halt the rollout before any old replica stops.
      await assertKeyringCovers(this.journal, keyring);
      this.standby ??= await serveStandby(this.settings, this.dependencies, this.logger);
      await this.waitForOldReplicas(replicaHosts);
    }
    await installations.execute('main', (state) =>
      state?.handedOverAt ? [] : [{ type: 'HandOverCompleted', completedAt: timestamp(now()) }],
    );
    this.logger.info({}, 'hand-over completed');
  }

  /** Frees the ports. */
  endStandby(): void {
    this.standby?.[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.endStandby();
  }

  private async waitForOldReplicas(hosts: ReplicaHosts): Promise<void> {
    let logged = '';
    while (!(await this.isRecorded())) {
      const obstacle = await findObstacle(hosts);
      if (!obstacle) return;
      if (JSON.stringify(obstacle) !== logged) this.logger.info(obstacle, 'waiting for hand-over');
      logged = JSON.stringify(obstacle);
      await pause(CHECK_EVERY_MS);
    }
  }

  /** Another replica may get a fresh answer from DNS sooner. */
  private async isRecorded(): Promise<boolean> {
    const reader = this.journal.reader(INSTALLATION_FOLD);
    const installation = await reader.load('main').catch(ifUnavailable(undefined));
    return Boolean(installation?.handedOverAt);
  }
}

async function findObstacle(hosts: ReplicaHosts): Promise<Obstacle | undefined> {
  try {
    const [all, upgraded] = await Promise.all([addressesOf(hosts.all), addressesOf(hosts.new)]);
    const old = all.filter((address) => !upgraded.includes(address));
    if (old.length > 0) return { old_replicas: old.sort() };
    // An answer that lacks this replica is out of date, or is not about this installation.
    const own = Object.values(networkInterfaces()).flat();
    const isListed = own.some((network) => network && all.includes(network.address));
    return isListed ? undefined : { reason: `${hosts.all} does not list this replica` };
  } catch (error) {
    return { reason: messageOf(error) };
  }
}

async function addressesOf(host: string): Promise<string[]> {
  return (await lookup(host, { all: true })).map(({ address }) => address);
}
