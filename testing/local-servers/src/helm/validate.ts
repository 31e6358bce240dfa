import { spawnSync } from 'node:child_process';
import { installKubernetesValidate } from '../python-packages.js';
import type { KubernetesObject } from './objects.js';

/**
 * What the schemas of that Kubernetes version have against the objects, unknown fields included.
 * An object of a kind without a schema is a problem too.
 */
export async function schemaProblems(
  objects: KubernetesObject[],
  kubernetesVersion: string,
): Promise<string[]> {
  const python = await installKubernetesValidate();
  const { stdout, stderr } = spawnSync(
    python,
    ['-m', 'kubernetes_validate', '--strict', '--kubernetes-version', kubernetesVersion, '-'],
    { input: objects.map((object) => JSON.stringify(object)).join('\n---\n'), encoding: 'utf8' },
  );
  const lines = (stdout + stderr).split('\n').filter((line) => line !== '');
  if (lines.length < objects.length) throw new Error(`The validator stopped early: ${stderr}`);
  return lines.filter((line) => !line.startsWith('INFO '));
}
