import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DASHBOARDS_FOLDER } from './paths.js';

export interface DashboardQuery {
  dashboard: string;
  panel: string;
  expr: string;
}

interface StoredDashboard {
  title: string;
  panels: { title: string; targets?: { expr: string }[] }[];
}

/** What Grafana would fill in with "All" chosen everywhere. */
const VARIABLES: Record<string, string> = {
  $namespace: '.*',
  $mode: '.*',
  $__rate_interval: '5m',
  $__range: '1h',
};

/** Every query of the committed dashboards, ready to be sent to Prometheus. */
export function dashboardQueries(): DashboardQuery[] {
  return readdirSync(DASHBOARDS_FOLDER).flatMap((file) => {
    const text = readFileSync(join(DASHBOARDS_FOLDER, file), 'utf8');
    const { title: dashboard, panels } = JSON.parse(text) as StoredDashboard;
    return panels.flatMap(({ title: panel, targets = [] }) =>
      targets.map(({ expr }) => ({ dashboard, panel, expr: fillVariables(expr) })),
    );
  });
}

function fillVariables(expr: string): string {
  return expr.replaceAll(/\$\w+/g, (variable) => {
    const value = VARIABLES[variable];
    if (value === undefined) throw new Error(`Unknown variable ${variable} in ${expr}`);
    return value;
  });
}
