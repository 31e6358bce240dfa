import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { existing } from '#libs/kernel';
import { cachedTool, runTool } from '../tools.js';
import type { KubernetesObject } from './objects.js';

const MODELS = '@kubernetes-models/prometheus-operator';
const MODELS_VERSION = '6.0.0';

type Models = Record<string, new (object: KubernetesObject) => { validate(): void }>;

/** Resolves with the folder that has the schemas, installing them on first use. */
export function installOperatorModels(): Promise<string> {
  return cachedTool(`operator-models-${MODELS_VERSION}`, async (draft) => {
    const install = ['install', '--prefix', draft, '--ignore-scripts', '--no-audit'];
    await runTool('npm', [...install, `${MODELS}@${MODELS_VERSION}`], draft);
  });
}

/** Throws if the Prometheus Operator's schema refuses the object. It allows unknown fields. */
export async function validateOperatorObject(object: KubernetesObject): Promise<void> {
  const folder = await installOperatorModels();
  const file = join(folder, 'node_modules', MODELS, object.apiVersion, `${object.kind}.js`);
  const models = (await import(pathToFileURL(file).href)) as Models;
  const Model = existing(models[object.kind]);
  new Model(object).validate();
}
