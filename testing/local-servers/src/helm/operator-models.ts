import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { existing, sha256Hex } from '#libs/kernel';
import { cachedTool, runTool } from '../tools.js';
import type { KubernetesObject } from './objects.js';

/** For each API group, the package of `@kubernetes-models` that is generated from its CRDs. */
const MODELS: Record<string, { name: string; version: string }> = {
  'monitoring.coreos.com': { name: 'prometheus-operator', version: '6.0.0' },
  'gateway.networking.k8s.io': { name: 'gateway-api', version: '2.0.0' },
  'kafka.strimzi.io': { name: 'strimzi-kafka-operator', version: '1.0.1' },
  'external-secrets.io': { name: 'external-secrets', version: '2.0.0' },
};

type Models = Record<string, new (object: KubernetesObject) => { validate(): void }>;

const groupOf = ({ apiVersion }: KubernetesObject): string => existing(apiVersion.split('/')[0]);

export function isOperatorObject(object: KubernetesObject): boolean {
  return groupOf(object) in MODELS;
}

/** Resolves with the folder that has the schemas, installing them on first use. */
export function installOperatorModels(): Promise<string> {
  const packages = Object.values(MODELS).map(
    ({ name, version }) => `@kubernetes-models/${name}@${version}`,
  );
  return cachedTool(`operator-models-${sha256Hex(packages.join()).slice(0, 8)}`, async (draft) => {
    const install = ['install', '--prefix', draft, '--ignore-scripts', '--no-audit'];
    await runTool('npm', [...install, ...packages], draft);
  });
}

/** The path of its kind's module, without the extension. */
export async function modelOf(object: KubernetesObject): Promise<string> {
  const { name } = existing(MODELS[groupOf(object)]);
  const folder = join(await installOperatorModels(), 'node_modules/@kubernetes-models', name);
  return join(folder, object.apiVersion, object.kind);
}

/** Throws if the schema of its CRD refuses a value. Unknown fields take `definitionsOf`. */
export async function validateOperatorObject(object: KubernetesObject): Promise<void> {
  const file = `${await modelOf(object)}.js`;
  const models = (await import(pathToFileURL(file).href)) as Models;
  const Model = existing(models[object.kind]);
  new Model(object).validate();
}
