import { RedisInspector } from '#libs/adapters/redis';
import { existing } from '#libs/kernel';
import { logLost } from '../../storage/namespace-checks.js';
import type { Check } from '../check.js';
import { failed, type Finding, ok, skipped, warning } from '../finding.js';

const NEARLY_FULL = 0.9;
const NO_CLUSTER = 'Use one primary, alone or behind Sentinel. Redis Cluster is not supported.';
const MORE_MEMORY = 'Raise maxmemory. See docs/operator/redis.md.';

export const REDIS: Check = {
  name: 'redis',
  setting: 'ITPAY_REDIS_URL',
  needs: /^ITPAY_(REDIS_|NAMESPACE)/,
  remedy: 'Check the address, that this machine may reach it, and whether it needs rediss://.',
  remedies: [
    [/No sentinel/, "Check the sentinels' addresses, their password, and the primary's name."],
    [
      /WRONGPASS|NOAUTH|AUTH /,
      'Check the user and the password, in the URL or in ITPAY_REDIS_PASSWORD.',
    ],
    [/NOPERM/, "Let the user run scripts, and read and write the namespace's keys."],
    [
      /READONLY|MASTERDOWN/,
      'This is a replica. Name the primary, or the sentinels with redis+sentinel://.',
    ],
    [/OOM/, MORE_MEMORY],
    [/MOVED|CLUSTERDOWN/, NO_CLUSTER],
    [/unknown command .set/i, 'This is a sentinel. Use redis+sentinel://host:port/name.'],
    [
      /certificate/,
      'Name the CA in NODE_EXTRA_CA_CERTS, and use a host name that the certificate has.',
    ],
  ],
  async *run(installation) {
    const { redisUrl, namespace } = existing(installation.settings.cluster);
    const redis = new RedisInspector(redisUrl, namespace);
    await redis.probe();
    yield ok('The primary takes writes and scripts.');
    // Hosted servers may withhold either command.
    const askedAt = Date.now();
    installation.clocks.note('Redis', await redis.time().catch(() => undefined), askedAt);
    const info = await redis.info().catch(() => undefined);
    if (info) yield* memory(info);
    else yield skipped('This user may not run INFO.', 'Check that maxmemory-policy is noeviction.');

    const sentinels = await redis.sentinels();
    for (const { address, problem } of sentinels.filter((one) => one.problem)) {
      yield warning(
        `The sentinel ${address} could not lead a failover: ${problem ?? ''}`,
        'Start it or correct its address, and keep a majority of the sentinels up.',
      );
    }
    if (sentinels.length > 0 && info?.connected_slaves === '0') {
      yield warning('The primary has no replica to fail over to.', 'Start a replica.');
    } else if (sentinels.length > 0 && !sentinels.some(({ problem }) => problem)) {
      yield ok('Each sentinel has a quorum.');
    }
    if ((await redis.hasReadModel('merchants')) && (await installation.isNew())) {
      throw logLost(namespace);
    }
  },
};

function* memory(info: Partial<Record<string, string>>): Iterable<Finding> {
  const { maxmemory_policy: policy, maxmemory, used_memory: used } = info;
  if (info.cluster_enabled === '1') yield failed('The server is in cluster mode.', NO_CLUSTER);
  if (policy && policy !== 'noeviction') {
    yield warning(
      `With maxmemory-policy ${policy}, Redis may evict read models, timers or leases.`,
      'Set maxmemory-policy noeviction on the server.',
    );
  }
  const share = Number(maxmemory) > 0 ? Number(used) / Number(maxmemory) : 0;
  if (share > NEARLY_FULL) {
    yield warning(`Redis uses ${Math.round(share * 100)}% of its maxmemory.`, MORE_MEMORY);
  }
}
