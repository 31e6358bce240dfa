import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Found through the package, because this module runs both from its source and from `dist`. */
const ROOT = dirname(createRequire(import.meta.url).resolve('#package'));

export const DASHBOARDS_FOLDER = join(ROOT, 'helm/itpay-gateway/files/dashboards');
export const ALERTS_FILE = join(ROOT, 'helm/itpay-gateway/files/alerts.yaml');
export const RUNBOOKS_FILE = join(ROOT, 'docs/operator/runbooks.md');
