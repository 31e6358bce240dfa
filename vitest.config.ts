import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, parseCLI, type TestSpecification } from 'vitest/node';
import {
  hasTools,
  INGRESS_TOOLS,
  KAFKA_TOOLS,
  REDIS_TOOLS,
  S3_TOOLS,
} from '#testing/local-servers';
// eslint-disable-next-line @nx/enforce-module-boundaries -- which test files to run, not a library
import { GROUPS } from './testing/e2e/src/groups/groups.js';

const root = fileURLToPath(new URL('.', import.meta.url));
const { filter: namedFiles, options } = parseCLI(['vitest', ...process.argv.slice(2)]);

const E2E = 'testing/e2e/src';
/** The one end-to-end suite, which runs in both shapes. */
const SUITE = [`${E2E}/*.spec.ts`, `${E2E}/groups/*.spec.ts`];
/** These run within their groups, unless the command names files. */
const GROUPED =
  namedFiles.length > 0
    ? []
    : Object.values(GROUPS).flatMap((files) => files.map((file) => `${E2E}/${file}.spec.ts`));
/** It allows no request to fail, and a list answers 503 when other tests starve it of CPU. */
const ROLLOUT = `${E2E}/cluster/chart/release.spec.ts`;
const SERVERS = '{libs,testing}/**/*.server.spec.ts';
/** These replace a module or, as Alipay's SDK does to sockets, patch one for the whole process. */
const ISOLATED = [
  'libs/runtime/event-sourcing/src/projections/newer-format.spec.ts',
  'libs/sdk/src/{client,download/download}.spec.ts',
  'testing/channel-simulators/**/{official-sdk,third-party-client}.spec.ts',
  'libs/adapters/kafka/src/client/idle-timer.spec.ts',
];
const SLOW =
  /groups\/|(durability|faults|key-race|outages|every-route\.fuzz|kafka-bus|install|alerts)\./;

const ON_CLUSTER = {
  globalSetup: `${E2E}/harness/shared-servers.setup.ts`,
  // Many processes share the machine, and a dead one's partitions take seconds to move.
  testTimeout: 240_000,
  hookTimeout: 240_000,
  expect: { poll: { timeout: 90_000, interval: 120 } },
};

/** Starts each tier's slow files first, so that no core idles while the last one runs. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const tiers = Map.groupBy(await super.sort(files), ({ project }) => project);
    const speed = ({ moduleId }: TestSpecification): number => (SLOW.test(moduleId) ? 0 : 1);
    return [...tiers.values()].flatMap((tier) => tier.sort((a, b) => speed(a) - speed(b)));
  }
}

const isClusterWanted = /cluster|rollout/.test(String(options.project ?? 'cluster'));
const canRunCluster =
  isClusterWanted && hasTools('the cluster shape', { ...KAFKA_TOOLS, ...REDIS_TOOLS, ...S3_TOOLS });

// Workers and the commands that they start inherit it.
process.env.NODE_COMPILE_CACHE ??= `${root}node_modules/.cache/compile`;

export default defineConfig({
  resolve: {
    alias: [
      { find: /^#(apps|libs|testing|tools)\/(.+)$/, replacement: `${root}$1/$2/src/index.ts` },
    ],
  },
  test: {
    // One more than the cores of a CI machine, since tests also wait.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    // V8's optimising compiler costs the tests more than it saves.
    execArgv: ['--max-opt=2'],
    env: { ITPAY_OUTBOUND_PUBLIC: 'false' },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 25 } },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{apps,libs,testing,tools}/**/*.spec.ts'],
          exclude: ['testing/e2e/**', SERVERS, ...ISOLATED],
          // Loading the same modules anew for each file would take longer than the tests do.
          isolate: false,
          restoreMocks: true,
        },
      },
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
      {
        extends: true,
        test: {
          name: 'embedded',
          include: [...SUITE, `${E2E}/{browser,command,compatibility}/**/*.spec.ts`],
          exclude: GROUPED,
        },
      },
      { extends: true, test: { name: 'servers', include: [SERVERS] } },
      {
        extends: true,
        test: {
          ...ON_CLUSTER,
          name: 'cluster',
          include: canRunCluster ? [...SUITE, `${E2E}/cluster/**/*.spec.ts`] : [],
          exclude: [...GROUPED, ROLLOUT],
        },
      },
      {
        extends: true,
        test: {
          ...ON_CLUSTER,
          name: 'rollout',
          include:
            canRunCluster && hasTools("the chart's services", INGRESS_TOOLS) ? [ROLLOUT] : [],
          // Runs last, and alone.
          fileParallelism: false,
        },
      },
      { extends: true, test: { name: 'packaging', include: [`${E2E}/packaging/*.spec.ts`] } },
    ],
  },
});
