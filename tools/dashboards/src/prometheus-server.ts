import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { freePort, ServerProcess, type Tools } from '#testing/local-servers';
import { ALERTS_FILE } from './paths.js';

const ANSWERED_WITHIN_MS = 30_000;
const HOW_TO_GET = 'apt install prometheus, or brew install prometheus';

export const PROMETHEUS_TOOLS: Tools = { prometheus: HOW_TO_GET, promtool: HOW_TO_GET };

export interface Sample {
  metric: Record<string, string>;
  value: [number, string];
}

export interface LocalPrometheus {
  /** Rejects if Prometheus refuses the expression, or if it is not an instant vector. */
  query(expr: string): Promise<Sample[]>;
  remove(): Promise<void>;
}

type Answer =
  | { status: 'success'; data: { resultType: string; result: Sample[] } }
  | { status: 'error'; error: string };

/** Scrapes `/metrics` of each target (`host:port`) every second, with the alerts loaded. */
export async function startPrometheus(targets: string[]): Promise<LocalPrometheus> {
  const address = `127.0.0.1:${await freePort()}`;
  const folder = await mkdtemp(join(tmpdir(), 'itpay-prometheus-'));
  const configFile = join(folder, 'prometheus.yaml');
  const server = new ServerProcess({
    name: 'Prometheus',
    command: 'prometheus',
    args: [
      `--config.file=${configFile}`,
      `--storage.tsdb.path=${join(folder, 'data')}`,
      `--web.listen-address=${address}`,
    ],
    ready: /Server is ready to receive web requests/,
  });
  const remove = async (): Promise<void> => {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  };

  try {
    await writeFile(configFile, config(targets));
    await server.start();
  } catch (error) {
    await remove();
    throw error;
  }
  return { query: (expr) => query(address, expr), remove };
}

function config(targets: string[]): string {
  return stringify({
    global: { scrape_interval: '1s', evaluation_interval: '1s' },
    rule_files: [ALERTS_FILE],
    scrape_configs: [
      { job_name: 'itpay', static_configs: [{ targets, labels: { namespace: 'itpay' } }] },
    ],
  });
}

async function query(address: string, expr: string): Promise<Sample[]> {
  const response = await fetch(`http://${address}/api/v1/query`, {
    method: 'POST',
    body: new URLSearchParams({ query: expr }),
    signal: AbortSignal.timeout(ANSWERED_WITHIN_MS),
  });
  const answer = (await response.json()) as Answer;
  if (answer.status === 'error') throw new Error(`Prometheus refused ${expr}: ${answer.error}`);
  const { resultType, result } = answer.data;
  if (resultType !== 'vector') throw new Error(`${expr} is a ${resultType}, not a vector`);
  return result;
}
