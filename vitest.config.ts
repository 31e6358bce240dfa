import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { hasTools, KAFKA_TOOLS, REDIS_TOOLS, S3_TOOLS } from '#testing/local-servers';
/* eslint-disable @nx/enforce-module-boundaries -- which test files to run, not a library */
import { GROUPS } from './testing/e2e/src/cluster/groups.js';
import { IS_LONG } from './testing/e2e/src/harness/depth.js';
/* eslint-enable @nx/enforce-module-boundaries */

const root = fileURLToPath(new URL('.', import.meta.url));

const canRunCluster = hasTools('the cluster shape', {
  ...KAFKA_TOOLS,
  ...REDIS_TOOLS,
  ...S3_TOOLS,
});

/** The one end-to-end suite, which runs in both shapes. */
const SUITE = 'testing/e2e/src/*.spec.ts';
const SERVERS = '{libs,testing}/**/*.server.spec.ts';
/** Beyond the suite, and too slow for every change. */
const LONG_IN_CLUSTER = [
  'cluster/outages',
  'cluster/migrate',
  'cluster/local-cluster',
  'cluster/chart/release',
];
/** These replace a module or, as Alipay's SDK does to sockets, patch one for the whole process. */
const ISOLATED = [
  'libs/sdk/src/{client,download/download}.spec.ts',
  'testing/channel-simulators/**/{official-sdk,third-party-client}.spec.ts',
  'libs/adapters/kafka/src/client/idle-timer.spec.ts',
];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^#(apps|libs|testing|tools)\/(.+)$/, replacement: `${root}$1/$2/src/index.ts` },
    ],
  },
  test: {
    // One more than the cores of a CI machine, since tests also wait.
    maxWorkers: 3,
    // V8's best compiler costs the tests more than it earns them.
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
      { extends: true, test: { name: 'servers', include: [SERVERS] } },
      {
        extends: true,
        test: {
          name: 'embedded',
          include: [SUITE, 'testing/e2e/src/command/*.spec.ts'],
          exclude: IS_LONG ? [] : ['**/{install,chart-install,guide}.spec.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'cluster',
          include: canRunCluster ? [SUITE, 'testing/e2e/src/cluster/**/*.spec.ts'] : [],
          exclude: [...Object.values(GROUPS).flat(), ...(IS_LONG ? [] : LONG_IN_CLUSTER)].map(
            (file) => SUITE.replace('*', file),
          ),
          globalSetup: 'testing/e2e/src/harness/shared-servers.setup.ts',
          // Many processes share the machine, and a dead one's partitions take seconds to move.
          testTimeout: 240_000,
          hookTimeout: 240_000,
          expect: { poll: { timeout: 90_000, interval: 120 } },
        },
      },
    ],
  },
});
