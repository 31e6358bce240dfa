// Emits dist/ without type checking, which `npm run typecheck` does on its own.
import { execSync } from 'node:child_process';
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
for (const step of [
  'tsc --project tsconfig.build.json --noCheck',
  'node tools/build/api-types.js',
  'node tools/build/bundle.js',
  'vite build',
]) {
  execSync(step, { stdio: 'inherit' });
}
