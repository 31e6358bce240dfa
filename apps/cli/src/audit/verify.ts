import {
  type Audit,
  MAX_LISTED,
  openExport,
  readCheckpointFile,
  readKeysFile,
  verifyLog,
} from '#libs/audit';
import { OperatorError } from '#libs/kernel';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { count, progressReporter } from '../operate/progress.js';
import { derivedKeys, type LiveStore, missingMasterKeys, openLiveStore } from './live-store.js';
import { describeVerdict, type Report } from './verdict.js';

export interface VerifyOptions {
  keys?: string[];
  checkpoint?: string[];
  goods?: boolean;
  json?: boolean;
}

/** Resolves false if anything was found. */
export async function verify(
  file: string | undefined,
  options: VerifyOptions,
  environment: Environment,
): Promise<boolean> {
  const pinned = options.keys && (await Promise.all(options.keys.map(readKeysFile))).flat();
  const held = await Promise.all((options.checkpoint ?? []).map(readCheckpointFile));
  await using live = file === undefined ? await openLiveStore(environment) : undefined;
  let audit: Audit;
  if (live) {
    const views = await live.views();
    const { PROJECTIONS } = await import('../services.js');
    audit = {
      log: live.log,
      server: live.namespace === undefined ? undefined : live.store,
      keys: pinned ?? (await derivedKeys(live)),
      keyring: live.keyring(),
      readModels: views && { store: live.store, views, projections: PROJECTIONS },
      buyerKeys:
        options.goods === false ? undefined : { store: live.store, blobs: await live.buyerKeys() },
    };
  } else {
    const log = await openExport(file ?? '');
    // An export needs no setting, so no other one may get in its way.
    const { keyring } = readSettings({ ITPAY_MASTER_KEY: environment.ITPAY_MASTER_KEY });
    audit = { log, keys: pinned ?? log.keys, keyring };
  }

  const progress = progressReporter();
  const onProgress = (events: number): void => progress(() => `Read ${count(events, 'event')}`);
  let report: Report = {
    ...(await verifyLog({ ...audit, held, onProgress })),
    keys: pinned ? 'pinned' : live ? 'master_key' : 'export',
    goods_checked: null,
  };
  const missing = live && !pinned && (await missingMasterKeys(live));
  // A missing key makes sound signatures fail. But the record of the key may be what was altered.
  if (missing && !report.findings.some(({ event }) => event?.startsWith('installation-'))) {
    throw new OperatorError(`${missing} Set ITPAY_MASTER_KEY, or use --keys.`);
  }
  if (live && options.goods !== false) report = await withGoods(report, live, environment);
  console.log(options.json ? JSON.stringify(report) : describeVerdict(report));
  return report.ok;
}

async function withGoods(
  report: Report,
  live: LiveStore,
  environment: Environment,
): Promise<Report> {
  const { checkLiveGoods } = await import('../goods/check-goods.js');
  const { checked, damaged } = await checkLiveGoods(live.store, environment);
  const found = damaged.map(({ message }) => ({ kind: 'goods' as const, message }));
  return {
    ...report,
    ok: report.ok && found.length === 0,
    goods_checked: checked,
    total_findings: report.total_findings + found.length,
    findings: [...report.findings, ...found].slice(0, MAX_LISTED),
  };
}
