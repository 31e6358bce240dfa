import { existing } from '#libs/kernel';
import type { KubernetesObject } from './objects.js';

interface Variable {
  name: string;
  value?: string;
  valueFrom?: { secretKeyRef: { name: string; key: string } };
}

interface Probe {
  httpGet: { path: string };
}

interface ContainerSpec {
  args: string[];
  envFrom: { configMapRef?: { name: string }; secretRef?: { name: string } }[];
  env: Variable[];
  ports: { name: string; containerPort: number }[];
  startupProbe: Probe;
  readinessProbe: Probe;
  livenessProbe: Probe;
}

export interface Container {
  /** Those of its pod. */
  labels: Record<string, string>;
  args: string[];
  env: Record<string, string>;
  ports: Record<string, number>;
  /** The paths, with their queries. */
  probes: { startup: string; readiness: string; liveness: string };
}

/**
 * What the kubelet would start for a service. A Secret that the chart only refers to has to be
 * added to the objects.
 */
export function containerOf(objects: KubernetesObject[], component: string): Container {
  const deployment = objects.find(
    ({ kind, metadata }) =>
      kind === 'Deployment' && metadata.labels?.['app.kubernetes.io/component'] === component,
  );
  if (!deployment) throw new Error(`There is no Deployment of ${component}.`);
  const { template } = deployment.spec as {
    template: {
      metadata: { labels: Record<string, string> };
      spec: { containers: ContainerSpec[] };
    };
  };
  const container = existing(template.spec.containers[0]);
  return {
    labels: template.metadata.labels,
    args: container.args,
    env: environmentOf(objects, container),
    ports: Object.fromEntries(container.ports.map((port) => [port.name, port.containerPort])),
    probes: {
      startup: container.startupProbe.httpGet.path,
      readiness: container.readinessProbe.httpGet.path,
      liveness: container.livenessProbe.httpGet.path,
    },
  };
}

export function environmentOf(
  objects: KubernetesObject[],
  container: ContainerSpec,
): Record<string, string> {
  const env: Record<string, string> = {};
  for (const { configMapRef, secretRef } of container.envFrom) {
    if (configMapRef) Object.assign(env, named(objects, 'ConfigMap', configMapRef.name).data);
    if (secretRef) Object.assign(env, named(objects, 'Secret', secretRef.name).stringData);
  }
  for (const { name, value = '', valueFrom } of container.env) {
    env[name] = valueFrom ? secretValue(objects, valueFrom.secretKeyRef) : expand(value, env);
  }
  return env;
}

function secretValue(
  objects: KubernetesObject[],
  { name, key }: { name: string; key: string },
): string {
  const { data, stringData } = named(objects, 'Secret', name);
  const encoded = data?.[key];
  const value = stringData?.[key] ?? (encoded && Buffer.from(encoded, 'base64').toString());
  if (value === undefined) throw new Error(`The Secret ${name} has no key ${key}.`);
  return value;
}

function named(objects: KubernetesObject[], kind: string, name: string): KubernetesObject {
  const found = objects.find((object) => object.kind === kind && object.metadata.name === name);
  if (!found) throw new Error(`There is no ${kind} ${name}.`);
  return found;
}

/** `$$` is an escaped `$`, and a name that is not yet set stays as it is written. */
function expand(text: string, env: Record<string, string>): string {
  return text.replace(/\$\$|\$\(([^)]*)\)/g, (written, name?: string) =>
    name === undefined ? '$' : (env[name] ?? written),
  );
}
