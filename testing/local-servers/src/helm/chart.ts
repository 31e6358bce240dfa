import { execFile } from 'node:child_process';
import { mkdtempDisposable, writeFile } from 'node:fs/promises';
import { findPackageJSON } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { parseAllDocuments } from 'yaml';
import { existing } from '#libs/kernel';
import type { Tools } from '../tools.js';
import type { KubernetesObject } from './objects.js';

export const CHART = join(
  dirname(existing(findPackageJSON(import.meta.url))),
  'helm/itpay-gateway',
);

export const HELM_TOOLS: Tools = {
  helm: 'install Helm 4',
  python3: 'apt-get install python3-venv',
};

export interface RenderOptions {
  /** Absolute, or within the chart. Later files win, and the values given beside them win over all. */
  valuesFile?: string | string[];
  /** Another copy of the chart. */
  chart?: string;
  release?: string;
  /** More flags for `helm template`. */
  flags?: string[];
}

/** Runs Helm with those values, with no cluster and with none of the user's own settings. */
export async function helm(args: string[], values: object = {}): Promise<string> {
  await using home = await mkdtempDisposable(join(tmpdir(), 'itpay-helm-'));
  const kubeconfig = join(home.path, 'kubeconfig');
  const valuesFile = join(home.path, 'values.json');
  await writeFile(kubeconfig, '', { mode: 0o600 });
  await writeFile(valuesFile, JSON.stringify(values));
  const env = { PATH: process.env.PATH, HOME: home.path, KUBECONFIG: kubeconfig };
  const { stdout } = await promisify(execFile)('helm', [...args, '--values', valuesFile], {
    env,
    maxBuffer: 2 ** 26,
  });
  return stdout;
}

/** The objects of a release, by default `itpay`. Rejects with Helm's reason if it refuses. */
export async function renderChart(
  values: object = {},
  { valuesFile = [], chart = CHART, release = 'itpay', flags = [] }: RenderOptions = {},
): Promise<KubernetesObject[]> {
  const files = [valuesFile].flat().flatMap((file) => ['--values', resolve(chart, file)]);
  const output = await helm(['template', release, chart, ...files, ...flags], values);
  // Kubernetes reads YAML 1.1, in which an unquoted `no` or `off` is a boolean.
  return parseAllDocuments(output, { version: '1.1' }).flatMap((document) => {
    const [error] = document.errors;
    if (error) throw error;
    return (document.toJS() as KubernetesObject | null) ?? [];
  });
}
