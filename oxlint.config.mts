// The rules of typescript-eslint's strict set that need types. ESLint runs the rest, and would take minutes over these.
import { defineConfig } from 'oxlint';
import tseslint from 'typescript-eslint';

const { strictTypeChecked, disableTypeChecked } = tseslint.configs;
const needingTypes = strictTypeChecked
  .flatMap(({ rules = {} }) => Object.entries(rules))
  .filter(([name]) => name in (disableTypeChecked.rules ?? {}));

export default defineConfig({
  plugins: ['typescript', 'import'],
  categories: { correctness: 'off' },
  options: { typeAware: true },
  ignorePatterns: [
    '**/*.js',
    '**/*.{spec,fixtures}.ts',
    'testing/e2e',
    'testing/test-kit',
    'libs/contracts/src/generated',
    'libs/sdk/api-types/src/generated.ts',
  ],
  rules: {
    ...Object.fromEntries(needingTypes),
    'import/no-cycle': ['error', { ignoreTypes: false }],
    // DTOs and injection tokens are classes only so that decorators can see their shape.
    '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
    '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    '@typescript-eslint/switch-exhaustiveness-check': [
      'error',
      { considerDefaultExhaustiveForUnions: true },
    ],
  },
});
