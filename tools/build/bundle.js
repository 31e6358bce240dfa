// Joins the compiled command and its libraries into a few files. Loading them as thousands of
// modules takes most of a start, in every process.
import { build } from 'vite';

await build({
  configFile: false,
  logLevel: 'warn',
  publicDir: false,
  ssr: {
    noExternal: true,
    // These find their own files at run time, as Nest does those of swagger-ui-dist.
    external: ['kafkajs', '@opentelemetry/sdk-node'],
  },
  build: {
    ssr: true,
    outDir: 'dist/command',
    target: 'node24',
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    rolldownOptions: {
      input: [
        'dist/apps/cli/src/main.js',
        // The threads' files, which their owners find beside themselves.
        'dist/apps/crypto-worker/src/preparation/cipher-thread.js',
        'dist/apps/webhook-dispatcher/src/calls/webhook-thread.js',
        'dist/libs/adapters/embedded/src/sqlite/writer-thread.js',
      ],
      output: {
        entryFileNames: '[name].js',
        chunkFileNames: '[name]-[hash].js',
        // Schemas in the OpenAPI document take their classes' names.
        keepNames: true,
      },
    },
  },
});
