import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import tseslint from 'typescript-eslint';

const tests = ['**/*.spec.ts', '**/*.fixtures.ts', 'apps/e2e/**/*.ts', 'libs/test-kit/**/*.ts'];
const frameworks = ['@nestjs/*', 'fastify', 'class-validator'];

/** What each kind of project may import. Services never import one another. */
const layers = {
  pure: ['pure'],
  port: ['pure', 'port'],
  adapter: ['pure', 'port'],
  platform: ['pure', 'port', 'platform'],
  service: ['pure', 'port', 'platform'],
  cli: ['pure', 'port', 'platform', 'adapter', 'service'],
  web: ['pure', 'web'],
  'test-kit': ['pure', 'port', 'test-kit'],
  bench: ['pure', 'adapter', 'test-kit'],
  e2e: ['pure', 'port'],
  workspace: ['test-kit'],
};

function boundaries(alsoAllowed) {
  const depConstraints = Object.entries(layers).map(([layer, allowed]) => ({
    sourceTag: `type:${layer}`,
    onlyDependOnLibsWithTags: [...allowed, ...alsoAllowed].map((name) => `type:${name}`),
    bannedExternalImports: ['pure', 'port', 'adapter'].includes(layer) ? frameworks : [],
  }));
  return { '@nx/enforce-module-boundaries': ['error', { depConstraints }] };
}

export default defineConfig(
  globalIgnores([
    'dist',
    '.nx',
    '.itpay',
    'libs/events/src/generated',
    'libs/api-types/src/generated.ts',
  ]),
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.{ts,tsx}'],
    // Oxlint runs the rules that need types.
    extends: [tseslint.configs.strict],
    plugins: { '@nx': nx },
    rules: {
      ...boundaries([]),
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
    },
  },
  { files: ['**/*.tsx'], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ['**/*.decider.ts', '**/*.state.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: frameworks, message: 'Domain rules stay free of frameworks.' }] },
      ],
    },
  },
  {
    files: tests,
    rules: {
      ...boundaries(['test-kit', 'adapter']),
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
