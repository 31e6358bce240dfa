import { unescape } from 'node:querystring';
import type { Environment } from '#libs/runtime/settings';
import { printable, printJson, safeMessage, table } from '../terminal.js';
import { VERSION } from '../version.js';
import type { Result } from './check.js';
import type { Status } from './finding.js';
import type { Installation } from './installation.js';

const LABELS: Record<Status, string> = {
  ok: 'ok',
  warning: 'WARNING',
  failed: 'FAILED',
  skipped: 'skipped',
};

/** Masking a shorter one would garble ordinary words, and so give it away. */
const SHORTEST_SECRET = 6;

/** Returns whether the installation has passed. */
export function printReport(
  results: Result[],
  { settings, options, environment }: Installation,
): boolean {
  const secrets = secretsIn(environment);
  const findings = results.map(({ check, status, setting, message, remedy }) => {
    const masked = secrets.reduce((text, secret) => text.replaceAll(secret, '…'), message);
    return {
      check,
      status,
      setting: (status !== 'ok' && setting) || null,
      message: safeMessage(printable(masked)),
      remedy: remedy ?? null,
    };
  });
  const count = (wanted: Status): number =>
    results.filter(({ status }) => status === wanted).length;
  const counts = {
    ok: count('ok'),
    warning: count('warning'),
    failed: count('failed'),
    skipped: count('skipped'),
  };
  const passed = counts.failed === 0 && !(options.strict && counts.warning > 0);
  const shape = settings.cluster ? 'cluster' : 'embedded';
  if (options.json) {
    printJson({ passed, version: VERSION, shape, counts, findings });
    return passed;
  }
  const rows = findings.flatMap(({ check, status, setting, message, remedy }) => {
    const row = [LABELS[status], check, message];
    if (!remedy) return [row];
    const isNamed = !setting || status === 'skipped' || (message + remedy).includes(setting);
    return [row, ['', '', `-> ${remedy}${isNamed ? '' : ` (${setting})`}`]];
  });
  console.log(`ItPay gateway ${VERSION}, ${shape} shape\n\n${table(rows)}\n`);
  const warnings = `${counts.warning} warning${counts.warning === 1 ? '' : 's'}`;
  console.log(`${counts.failed} failed, ${warnings}, ${counts.skipped} skipped, ${counts.ok} ok.`);
  return passed;
}

/** A server may quote what it was sent, and a secret may have been given to the wrong setting. */
function secretsIn(environment: Environment): string[] {
  return Object.entries(environment)
    .filter(([name]) => /^(ITPAY|AWS)_/.test(name))
    .flatMap(([name, value = '']) => {
      if (/(PASSWORD|SECRET|TOKEN|KEY)$/.test(name)) return [value, ...value.split(',')];
      const inUrl = [/:\/\/[^:/]*:(.+)@/, /password=([^&]+)/].map((form) => form.exec(value)?.[1]);
      return inUrl.flatMap((secret) => (secret ? [secret, unescape(secret)] : []));
    })
    .map((secret) => secret.trim())
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((one, other) => other.length - one.length);
}
