import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { defineConfig, type Plugin } from 'vite';
import { CHANNELS, definitionOf } from '#libs/channels';
import { EVENT_FILTERS } from '#libs/contracts';

/** Buyers come on phones, and the gateway compresses nothing as it serves. */
const gzippedCopies: Plugin = {
  name: 'gzipped-copies',
  writeBundle({ dir = '.' }, bundle): void {
    for (const name of Object.keys(bundle).filter((file) => /\.(js|css)$/.test(file))) {
      const path = join(dir, name);
      writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
    }
  },
};

const channels = CHANNELS.map((name) => {
  const { title, appearance } = definitionOf(name);
  return [name, { title, ...appearance }] as const;
});

/** The browser's apps. The gateway serves what this builds. */
export default defineConfig({
  base: './',
  logLevel: 'warn',
  plugins: [gzippedCopies],
  define: { BUILT_IN_CHANNELS: Object.fromEntries(channels), EVENT_FILTERS },
  resolve: { tsconfigPaths: true },
  build: {
    outDir: 'dist/web',
    // Anything inline would need a looser content security policy.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      input: {
        dashboard: 'apps/dashboard/index.html',
        operator: 'apps/dashboard/operator.html',
        checkout: 'apps/checkout/index.html',
        shop: 'apps/checkout/shop.html',
      },
      checks: { moduleLevelDirective: false },
    },
  },
});
