import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { DASHBOARDS_FOLDER } from '../paths.js';
import { deliveries } from './deliveries.js';
import { buildDashboard } from './layout.js';
import { overview } from './overview.js';
import { pipeline } from './pipeline.js';
import { webhooks } from './webhooks.js';

/** The text of each dashboard, by the name of its file. */
export async function dashboardFiles(): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const layout of [overview, deliveries, webhooks, pipeline]) {
    const name = `${layout.name}.json`;
    const filepath = join(DASHBOARDS_FOLDER, name);
    const options = { ...(await resolveConfig(filepath)), filepath };
    files.set(name, await format(JSON.stringify(buildDashboard(layout)), options));
  }
  return files;
}
