import { defineConfig } from 'vitest/config';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the tests' own settings, not a library
import tests from '../../../../../vitest.config.js';

/** The recorder drives gateways with the tests' harness, which runs only inside Vitest. */
export default defineConfig({
  resolve: tests.resolve,
  test: {
    ...tests.test,
    projects: undefined,
    include: ['testing/e2e/src/compatibility/record/record.ts'],
    testTimeout: 600_000,
    bail: 1,
  },
});
