import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CHART } from '#testing/local-servers';

const BASE = 'values-production.yaml';
const files = readdirSync(join(CHART, 'recipes')).map((file) => `recipes/${file}`);

/** The values files of each recipe, by its name, and of all of them together. */
export const RECIPES = {
  ...Object.fromEntries(files.map((file) => [basename(file, '.yaml'), [BASE, file]])),
  together: [BASE, ...files],
} as Record<string, string[]> & { together: string[] };
