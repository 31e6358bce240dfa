import { readdirSync, readFileSync } from 'node:fs';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import tseslint from 'typescript-eslint';
import noLiteralWords from './tools/lint/no-literal-words.js';

const tests = [
  '**/*.spec.ts',
  '**/*.fixtures.ts',
  'testing/e2e/**/*.ts',
  'testing/test-kit/**/*.ts',
];
const services = readdirSync(`${import.meta.dirname}/apps`).filter(
  (app) => !['cli', 'dashboard', 'checkout'].includes(app),
);
const frameworks = ['@nestjs/*', 'fastify', 'class-validator'];

/** What each kind of project may import. Services never import one another. */
const layers = {
  pure: ['pure'],
  port: ['pure'],
  'adapter-common': ['pure', 'port'],
  adapter: ['pure', 'port', 'adapter-common'],
  runtime: ['pure', 'port', 'runtime'],
  domain: ['pure', 'port', 'runtime', 'domain'],
  service: ['pure', 'port', 'runtime', 'domain'],
  cli: ['pure', 'port', 'runtime', 'domain', 'adapter', 'service'],
  web: ['pure', 'web'],
  testing: ['pure', 'port', 'testing'],
  tool: ['pure', 'adapter', 'testing'],
  e2e: ['pure', 'port', 'runtime', 'tool'],
  workspace: ['pure', 'domain', 'testing'],
};

function boundaries(alsoAllowed) {
  const depConstraints = Object.entries(layers).map(([layer, allowed]) => ({
    sourceTag: `type:${layer}`,
    onlyDependOnLibsWithTags: [...allowed, ...alsoAllowed].map((name) => `type:${name}`),
    bannedExternalImports: ['pure', 'port', 'adapter', 'adapter-common'].includes(layer)
      ? frameworks
      : [],
  }));
  return { '@nx/enforce-module-boundaries': ['error', { depConstraints }] };
}

/** The categories of stream that a service writes, as its contract lists them. */
function categoriesOf(service) {
  const events = readFileSync(
    `${import.meta.dirname}/libs/contracts/src/${service}/events.ts`,
    'utf8',
  );
  return events.match(/(?<=^ {2})\w+(?=: \[)/gm);
}

function foldRules(files, categories) {
  const restrictions = [
    {
      selector:
        'ObjectExpression:has(> Property[key.name=category]):has(> Property[key.name=evolve])',
      message: 'Use foldOf, which checks that every event of the category is handled.',
    },
    categories && {
      selector: `CallExpression[callee.name=/^(foldOf|lastEventOf)$/][arguments.0.value!=/^(${categories.join('|')})$/]`,
      message: "Read another service's stream through its fold in libs/contracts.",
    },
  ].filter(Boolean);
  return { files, ignores: tests, rules: { 'no-restricted-syntax': ['error', ...restrictions] } };
}

export default defineConfig(
  globalIgnores([
    'dist',
    '.nx',
    '.itpay',
    'libs/contracts/src/generated',
    'libs/sdk/api-types/src/generated.ts',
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
    files: ['apps/dashboard/src/**/*.{ts,tsx}'],
    ignores: [...tests, '**/*wording.{ts,tsx}', 'apps/dashboard/src/ui/formats.ts'],
    plugins: { itpay: { rules: { 'no-literal-words': noLiteralWords } } },
    rules: {
      'itpay/no-literal-words': 'error',
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^#libs/web$',
              importNames: ['CHANNEL_NAMES', 'formatMoney'],
              message: "Use ui/formats.ts, which follows the reader's language.",
            },
          ],
        },
      ],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "CallExpression[callee.property.name=/^toLocale(Date|Time)?String$/]:matches([arguments.length=0], [arguments.0.type='Identifier'][arguments.0.name='undefined'])",
          message: 'Pass LOCALE, or use ui/formats.ts.',
        },
      ],
    },
  },
  foldRules(['libs/contracts/src/*/*.ts', 'libs/runtime/**/*.ts']),
  foldRules(['libs/{domain,channels,audit}/**/*.ts', 'apps/cli/**/*.ts'], []),
  services.map((service) => foldRules([`apps/${service}/**/*.ts`], categoriesOf(service))),
  {
    files: ['**/*.decider.ts', '**/*.state.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^#libs/(ports|channels)$', allowTypeImports: true },
            {
              regex:
                '^(?!\\.|#libs/(contracts|kernel|money|permissions|protocol|ports|channels)$|(big.js|immutable|luxon|node:util)$)',
              message: 'Domain rules import only pure libraries.',
            },
            {
              regex: '\\.(dto|controller|presenter|filter|consumer|module)\\.js$',
              message: 'Domain rules import nothing of HTTP or Nest.',
            },
          ],
        },
      ],
    },
  },
  {
    files: tests,
    rules: {
      ...boundaries(['testing', 'adapter']),
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
