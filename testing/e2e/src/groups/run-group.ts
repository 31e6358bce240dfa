import { describe } from 'vitest';
import { shareGateway } from '../harness/index.js';

export function runGroup(files: string[]) {
  shareGateway();
  for (const file of files) describe(file, () => import(`../${file}.spec.ts`));
}
