import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { dashboardFiles } from './dashboards/dashboard-files.js';
import { DASHBOARDS_FOLDER } from './paths.js';

const files = await dashboardFiles();
// The chart installs whatever the folder holds, so a renamed dashboard must not stay behind.
await rm(DASHBOARDS_FOLDER, { recursive: true, force: true });
await mkdir(DASHBOARDS_FOLDER, { recursive: true });
for (const [name, text] of files) await writeFile(join(DASHBOARDS_FOLDER, name), text);
process.stdout.write(`Wrote ${files.size} dashboards to ${DASHBOARDS_FOLDER}\n`);
