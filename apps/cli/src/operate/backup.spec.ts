import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { backup } from './backup.js';
import { installedWith, newFolder, watchOutput } from './operate.fixtures.js';

const [OLD, NEW] = ['ab'.repeat(32), 'cd'.repeat(32)];
const LACKING = 'Restoring needs the same ITPAY_MASTER_KEY';

it.each([
  ['both keys', `${NEW},${OLD}`, 'It holds the master key'],
  ['only the key from before a rotation in the environment', OLD, LACKING],
  ['been removed', undefined, LACKING],
])('tells whether it can be opened alone, where the key file has %s', async (_, keys, said) => {
  const dataDir = await installedWith(OLD, `${NEW},${OLD}`);
  if (keys) writeFileSync(join(dataDir, 'master.key'), keys);
  const output = watchOutput();
  await backup(newFolder(), { ITPAY_DATA_DIR: dataDir });
  expect(output()).toContain(said);
});
