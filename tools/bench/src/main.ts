// `npm run bench`: each row beside its baseline, on throwaway gateways on loopback.
import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { missingTools } from '#testing/local-servers';
import type { Figure } from './figures.js';
import { FULL, type Row, SMOKE } from './plan.js';
import { describeFigure, describeMachine } from './report.js';
import { commandOf } from './rig/gateway.js';
import { COUNTS } from './rows/counts.js';
import { DOWNLOAD } from './rows/download.js';
import { ENCRYPTION } from './rows/encryption.js';
import { FULFILMENTS } from './rows/fulfilments.js';
import { GROWTH } from './rows/growth.js';
import { HISTORY, STOCK } from './rows/history.js';
import { OVERLOAD } from './rows/overload.js';
import { CLUSTER_POOL, POOL } from './rows/pool.js';
import { READERS } from './rows/readers.js';
import { READS } from './rows/reads.js';
import { REPLICAS } from './rows/replicas.js';
import { SALE } from './rows/sale.js';
import { SEARCH } from './rows/search.js';
import { WEBHOOKS } from './rows/webhooks.js';

const ROWS: Record<string, Row> = {
  sale: SALE,
  counts: COUNTS,
  replicas: REPLICAS,
  history: HISTORY,
  stock: STOCK,
  pool: POOL,
  'cluster-pool': CLUSTER_POOL,
  readers: READERS,
  download: DOWNLOAD,
  encryption: ENCRYPTION,
  webhooks: WEBHOOKS,
  reads: READS,
  fulfilments: FULFILMENTS,
  overload: OVERLOAD,
  growth: GROWTH,
  search: SEARCH,
};

interface Options {
  rounds?: number;
  against?: string;
  json?: string;
  smoke?: boolean;
}

function positive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

function built(text: string): string {
  // npm runs a script in the package's folder, and says where it was called.
  const folder = resolve(process.env.INIT_CWD ?? '', text);
  if (commandOf(folder).every(existsSync)) return folder;
  throw new InvalidArgumentError('It has no dist/command/main.js. Run `npm ci` there.');
}

async function bench(names: string[], { rounds, against, json, smoke }: Options): Promise<void> {
  const rows = Object.entries(ROWS).filter(([name]) => names.length === 0 || names.includes(name));
  const missing = missingTools(
    Object.fromEntries(rows.flatMap(([, { tools }]) => Object.entries(tools))),
  );
  if (missing) program.error(`These rows need ${missing}.`);
  if (process.platform !== 'linux') program.error('The benchmarks read /proc, so they need Linux.');

  const plan = { ...(smoke ? SMOKE : FULL), ...(rounds && { rounds }), against };
  const machine = describeMachine();
  const results: Record<string, Figure[]> = {};
  console.log(`${machine}. Medians of ${plan.rounds}, with the range of the rounds.`);
  for (const [name, row] of rows) {
    console.log(`\n${name}`);
    const startedAt = performance.now();
    const folder = await mkdtemp(join(tmpdir(), 'itpay-bench-'));
    try {
      results[name] = await row.measure(plan, folder);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
    for (const figure of results[name]) console.log(`  ${describeFigure(figure)}`);
    console.log(`  (${Math.round((performance.now() - startedAt) / 1000)} s)`);
    if (json) await writeFile(json, `${JSON.stringify({ machine, plan, results }, null, 2)}\n`);
  }
}

const program: Command = new Command('npm run bench --')
  .description('Measures the gateway beside its peers. It fails on a wrong result, not a slow one.')
  .addArgument(new Argument('[row...]', 'default: all').choices(Object.keys(ROWS)))
  .option('--rounds <count>', `rounds of each row (default: ${FULL.rounds})`, positive)
  .option('--against <folder>', 'a built checkout of another release, for `sale`', built)
  .option('--json <file>', 'also write the figures there, with every round')
  .option('--smoke', 'tiny sizes, only to see that the rows run')
  .action(bench);

// Exiting is what ends the servers that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
await program.parseAsync();
