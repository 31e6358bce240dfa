import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const REQUIRED_MAJOR = 24;

export const hostIsNewEnough = Number.parseInt(process.versions.node, 10) >= REQUIRED_MAJOR;

/** The Node that was installed with this package. npm 10 leaves no link to it in `.bin`. */
export function findBundledNode() {
  const require = createRequire(import.meta.url);
  const optional = Object.keys(require('../package.json').optionalDependencies);
  for (const name of optional.filter((one) => one.startsWith('node-'))) {
    try {
      const manifest = require.resolve(`${name}/package.json`);
      return join(dirname(manifest), require(manifest).bin.node);
    } catch {
      // npm installs only the package for this platform.
    }
  }
  return undefined;
}
