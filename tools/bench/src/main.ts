// `npm run bench`: each row beside its baseline, on throwaway gateways on loopback.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { missingTools } from '#testing/local-servers';
import type { Figure } from './figures.js';
import { FULL, type Row, SMOKE } from './plan.js';
import { describeFigure, describeMachine } from './report.js';
import { CLUSTER } from './rows/cluster.js';
import { DOWNLOAD } from './rows/download.js';
import { ENCRYPTION } from './rows/encryption.js';
import { FULFILMENTS } from './rows/fulfilments.js';
import { GROWTH } from './rows/growth.js';
import { OVERLOAD } from './rows/overload.js';
import { READS } from './rows/reads.js';
import { WEBHOOKS } from './rows/webhooks.js';

const ROWS: Record<string, Row> = {
  download: DOWNLOAD,
  encryption: ENCRYPTION,
  webhooks: WEBHOOKS,
  reads: READS,
  fulfilments: FULFILMENTS,
  overload: OVERLOAD,
  growth: GROWTH,
  cluster: CLUSTER,
};

interface Options {
  rounds?: number;
  json?: string;
  smoke?: boolean;
}

function positive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

async function bench(names: string[], { rounds, json, smoke }: Options): Promise<void> {
  const rows = Object.entries(ROWS).filter(([name]) => names.length === 0 || names.includes(name));
  const missing = missingTools(
    Object.fromEntries(rows.flatMap(([, { tools }]) => Object.entries(tools))),
  );
  if (missing) program.error(`These rows need ${missing}.`);
  if (process.platform !== 'linux') program.error('The benchmarks read /proc, so they need Linux.');

  const plan = { ...(smoke ? SMOKE : FULL), ...(rounds && { rounds }) };
  const machine = describeMachine();
  const results: Record<string, Figure[]> = {};
  console.log(`${machine}. Medians of ${plan.rounds}, with the range of the rounds.`);
  for (const [name, row] of rows) {
    console.log(`\n${name}`);
    const folder = await mkdtemp(join(tmpdir(), 'itpay-bench-'));
    try {
      results[name] = await row.measure(plan, folder);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
    for (const figure of results[name]) console.log(`  ${describeFigure(figure)}`);
    if (json) await writeFile(json, `${JSON.stringify({ machine, plan, results }, null, 2)}\n`);
  }
}

const program: Command = new Command('npm run bench --')
  .description('Measures the gateway beside its peers. It fails on a wrong result, not a slow one.')
  .addArgument(new Argument('[row...]', 'default: all').choices(Object.keys(ROWS)))
  .option('--rounds <count>', `rounds of each row (default: ${FULL.rounds})`, positive)
  .option('--json <file>', 'also write the figures there, with every round')
  .option('--smoke', 'tiny sizes, only to see that the rows run')
  .action(bench);

// Exiting is what ends the servers that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
await program.parseAsync();
