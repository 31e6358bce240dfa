import { existing, isJsonObject, SERVICE_NAMES } from '#libs/kernel';
import { routesOf } from '#libs/runtime/http';
import { SERVICES } from '../../services.js';
import type { Check } from '../check.js';
import { describe, failed, type Finding, ok, skipped } from '../finding.js';
import { askHealth, get, mismatchOf } from '../http-probe.js';
import type { Installation } from '../installation.js';

const COMMON = {
  name: 'services',
  setting: 'ITPAY_SERVICE_URLS',
  needs: /^ITPAY_(SERVICE_URLS|NAMESPACE|MASTER_KEY)$/,
  remedy: 'Start the service, or correct its URL. Check that gateway may reach it.',
};

/** Network policies may let no other pod make these calls. */
export const ONLY_FOR_GATEWAY = skipped(
  "Only gateway needs this, and these are not gateway's settings.",
  "Run `itpay doctor gateway` with gateway's settings, which include ITPAY_ADMIN_TOKEN.",
);

/** One for each address, so that one that hangs hides no other. */
export function serviceChecks({ settings, services, named }: Installation): Check[] {
  if (!services.includes('gateway')) return [{ ...COMMON, run: () => [ONLY_FOR_GATEWAY] }];
  const { serviceUrls } = existing(settings.cluster);
  const entries = Object.entries(serviceUrls).flatMap(([name, urls]) =>
    urls.map((url) => ({ name, origin: new URL(url).origin })),
  );
  const checks = [...Map.groupBy(entries, ({ origin }) => origin)].map(
    ([origin, served]): Check => {
      const source = `${served.map(({ name }) => name).join(', ')} at ${origin}`;
      return {
        ...COMMON,
        remedy: `Start ${source}, or correct the URL. Check that gateway may reach it.`,
        async *run(installation) {
          yield await inspect(origin, source, installation);
        },
      };
    },
  );
  const missing = SERVICE_NAMES.filter(
    (name) =>
      name !== 'gateway' &&
      !serviceUrls[name] &&
      !named.includes(name) &&
      routesOf(SERVICES[name].module).length > 0,
  );
  const finding =
    entries.length === 0 && named.length === 0
      ? skipped('No URLs are given, so one process has to run every service.')
      : failed(
          `There is no URL for ${missing.join(', ')}.`,
          "Add each as name=URL. If one shares gateway's process, name both to `itpay doctor`.",
        );
  return [{ ...COMMON, run: () => (missing.length > 0 ? [finding] : []) }, ...checks];
}

async function inspect(
  origin: string,
  source: string,
  installation: Installation,
): Promise<Finding> {
  const health = await askHealth(origin, source, installation).catch(async (error: unknown) => {
    if (await installation.isNew()) return describe(error);
    throw error;
  });
  if (typeof health === 'string') return skipped(`Nothing has started yet. ${health}`);
  const mismatch = mismatchOf(health, installation);
  if (mismatch) {
    return failed(
      `${source} ${mismatch}.`,
      'Correct the URL, or give that process the same ITPAY_MASTER_KEY and ITPAY_NAMESPACE.',
    );
  }
  if (health.report?.publicUrl !== installation.settings.publicUrl) {
    return failed(
      `${source} hands out links to ${health.report?.publicUrl ?? 'no URL'}.`,
      'Give every process the same public URL, and restart it.',
      'ITPAY_PUBLIC_URL',
    );
  }
  const { status, json } = await get(`${origin}/readyz`);
  if (status === 200) return ok(`${source}: ready.`);
  const reason = isJsonObject(json?.error) ? json.error.message : undefined;
  return failed(
    `${source}: not ready. ${typeof reason === 'string' ? reason : `HTTP ${status}.`}`,
    'Run `itpay doctor` where that process runs, or read its log.',
  );
}
