import type { Verdict } from '#libs/audit';
import { count } from '../operate/progress.js';

const KEYS = {
  pinned: 'those given with --keys',
  master_key: 'derived from the master key',
  export: "the export's own, which prove nothing against its maker; pin yours with --keys",
};

export interface Report extends Verdict {
  /** Where the trusted keys came from. */
  keys: keyof typeof KEYS;
  /** Null where the stored files were not read. */
  goods_checked: number | null;
}

/** Says what was not checked as plainly as what was. */
export function describeVerdict(report: Report): string {
  const { latest_checkpoint: latest, read_model_documents: documents } = report;
  const { receipts, receipt_hmacs: hmacs, held_checkpoints: held } = report;
  const rows = {
    Log: `${count(report.events, 'event')} in ${count(report.streams, 'stream')}`,
    Checkpoints: latest
      ? `${report.checkpoints.toLocaleString('en')}, the latest of ${latest.created_at}`
      : 'none',
    'Not covered':
      report.uncovered_events > 0
        ? `${count(report.uncovered_events, 'event')}, which could be changed or removed unseen`
        : 'no events',
    'Held by you':
      held > 0
        ? count(held, 'checkpoint')
        : 'no checkpoint, so a cut tail could go unseen; give one with --checkpoint',
    Keys: KEYS[report.keys],
    Receipts: `${count(receipts, 'signature')} and ${count(hmacs, 'HMAC')}${hmacs < receipts && report.ok ? ' (HMACs need the master key)' : ''}`,
    'Read models': documents === null ? 'none to compare' : count(documents, 'document'),
    Goods: report.goods_checked === null ? 'not read' : count(report.goods_checked, 'file'),
    "Buyers' keys": report.buyer_keys === null ? 'not read' : count(report.buyer_keys, 'key'),
  };
  return [
    ...Object.entries(rows).map(([label, text]) => `${label.padEnd(13)}${text}`),
    '',
    ...conclusion(report),
  ].join('\n');
}

function conclusion({ findings, total_findings: total }: Report): string[] {
  const [first, ...others] = findings;
  if (!first) return ['OK: no damage found.'];
  const unlisted = total - findings.length;
  return [
    `FAILED: ${first.message}`,
    ...(others.length > 0 ? ['', 'Also:', ...others.map(({ message }) => `  ${message}`)] : []),
    ...(unlisted > 0 ? [`  and ${unlisted.toLocaleString('en')} more.`] : []),
  ];
}
