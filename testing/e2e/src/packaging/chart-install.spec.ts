import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { SERVICE_NAMES } from '#libs/kernel';
import {
  CHART,
  CONTROL_PLANE_TOOLS,
  type ControlPlane,
  definitionsOf,
  firstReleaseChart,
  hasFirstRelease,
  hasTools,
  HELM_TOOLS,
  isOperatorObject,
  renderChart,
  startControlPlane,
} from '#testing/local-servers';
import { PretendNode } from './pretend-node.js';
import { RECIPES } from './recipes.js';

const BUNDLED = ['eventstore', 'kafka', 'redis'];
const PRODUCTION = [
  ...['--values', join(CHART, 'values-production.yaml')],
  ...['--set', 'monitoring.serviceMonitor.enabled=false,monitoring.alerts.enabled=false'],
];
/** Lists come straight from the API, since a poll would start kubectl over and over. */
const APIS = {
  pods: 'api/v1',
  configmaps: 'api/v1',
  persistentvolumeclaims: 'api/v1',
  deployments: 'apis/apps/v1',
  cronjobs: 'apis/batch/v1',
  ingresses: 'apis/networking.k8s.io/v1',
  horizontalpodautoscalers: 'apis/autoscaling/v2',
};
type Resource = keyof typeof APIS;

describe.runIf(hasTools('the chart on Kubernetes', { ...HELM_TOOLS, ...CONTROL_PLANE_TOOLS }))(
  "the chart on Kubernetes' own control plane",
  () => {
    let plane: ControlPlane;
    let home: string;
    let nextChart: string;

    beforeAll(async () => {
      home = mkdtempSync(join(tmpdir(), 'itpay-chart-'));
      nextChart = join(home, 'next');
      cpSync(CHART, nextChart, { recursive: true });
      const about = join(nextChart, 'Chart.yaml');
      writeFileSync(
        about,
        readFileSync(about, 'utf8').replace(/^(version|appVersion):.*/gm, '$1: 99.0.0'),
      );
      plane = await startControlPlane();
    });

    afterAll(async () => {
      await plane?.[Symbol.asyncDispose]();
      rmSync(home, { recursive: true });
    });

    /** Rejects at a warning too, which is how the server names a deprecated or unsafe field. */
    function run(command: string, args: string[], input = '') {
      const env = { PATH: process.env.PATH, HOME: home, KUBECONFIG: plane.kubeconfig };
      return new Promise<string>((resolve, reject) => {
        const options = { env, maxBuffer: 2 ** 26 };
        execFile(command, args, options, (error, stdout, stderr) =>
          error || stderr ? reject(new Error(stderr, { cause: error })) : resolve(stdout),
        ).stdin!.end(input || undefined);
      });
    }

    async function restrictedNamespace(name: string) {
      const kubectl = (...args: string[]) => run('kubectl', ['-n', name, ...args]);
      const list = async (kind: Resource) => {
        const { body } = await plane.call('GET', `/${APIS[kind]}/namespaces/${name}/${kind}`);
        return (body as { items: any[] }).items;
      };
      const labels = {
        'pod-security.kubernetes.io/enforce': 'restricted',
        'pod-security.kubernetes.io/warn': 'restricted',
      };
      const made = await plane.call('POST', '/api/v1/namespaces', { metadata: { name, labels } });
      expect(made.status).toBe(201);
      return {
        kubectl,
        list,
        helm(verb: string, ...args: string[]) {
          // Helm would spend half of its time on the schemas, though the server checks every field.
          const flags = ['install', 'upgrade'].includes(verb)
            ? ['--disable-openapi-validation']
            : [];
          return run('helm', [...verb.split(' '), 'itpay', ...args, ...flags, '-n', name]);
        },
        apply: (objects: string) => run('kubectl', ['-n', name, 'apply', '-f', '-'], objects),
        names: async (kind: Resource) => (await list(kind)).map(({ metadata }) => metadata.name),
        keys: () => kubectl('get', 'secret', 'itpay-keys', '-o', 'jsonpath={.data}'),
        /** The components that have a pod, or one of that image. */
        async admitted(tag = '') {
          const pods = (await list('pods')).filter((p) => p.spec.containers[0].image.endsWith(tag));
          return new Set(pods.map((pod) => pod.metadata.labels['app.kubernetes.io/component']));
        },
      };
    }

    it('is admitted as a trial, and keeps its keys through an upgrade and a rollback', async () => {
      const { helm, keys, admitted, apply } = await restrictedNamespace('trial');
      await helm('install', CHART);
      await expect.poll(() => admitted()).toEqual(new Set([...SERVICE_NAMES, ...BUNDLED]));
      expect(await apply(await helm('get hooks'))).toContain('pod/itpay-test created');
      const generated = await keys();
      expect(generated).toContain('ITPAY_MASTER_KEY');

      await helm('upgrade', nextChart);
      await expect.poll(() => admitted(':99.0.0')).toEqual(new Set(SERVICE_NAMES));
      await helm('rollback');
      expect(await keys()).toBe(generated);
    });

    describe.runIf(hasFirstRelease("the upgrade from 0.1.0's chart"))('from 0.1.0', () => {
      type Namespace = Awaited<ReturnType<typeof restrictedNamespace>>;
      const values = (chart: string) => [
        ...['--values', join(chart, 'values-production.yaml')],
        ...PRODUCTION.slice(2),
        ...['--set', 'defaults.replicas=1'],
      ];
      const withHelm = {
        install: ({ helm }: Namespace, old: string) => helm('install', old, ...values(old)),
        upgrade: ({ helm }: Namespace) => helm('upgrade', CHART, '--reuse-values'),
      };
      const rendered = async ({ helm, apply }: Namespace, chart: string, old: string) =>
        apply(await helm('template', chart, '--skip-tests', ...values(old)));
      const withoutLookup = {
        install: (namespace: Namespace, old: string) => rendered(namespace, old, old),
        upgrade: (namespace: Namespace, old: string) => rendered(namespace, CHART, old),
      };

      it("keeps ingress-nginx's annotations on an Ingress of the default class", async () => {
        const { helm, list } = await restrictedNamespace('default-class');
        const ingress = ['--set', 'ingress.enabled=true,ingress.host=pay.example'];
        const annotations = async () =>
          Object.keys((await list('ingresses'))[0].metadata.annotations).join();
        await helm('install', await firstReleaseChart(), ...ingress);
        await helm('upgrade', CHART, ...ingress);
        expect(await annotations()).toContain('nginx.ingress.kubernetes.io/enable-access-log');
        await helm('upgrade', CHART, ...ingress, '--set', 'ingress.className=traefik');
        expect(await annotations()).not.toContain('nginx');
      });

      it('takes the values of a release that has no public URL, and warns', async () => {
        const { helm } = await restrictedNamespace('no-public-url');
        const old = await firstReleaseChart();
        const url = 'extraEnv[0].name=ITPAY_PUBLIC_URL,extraEnv[0].value=http://pay.lan';
        const own = [...values(old), '--set', `ingress.enabled=false,${url}`];
        await helm('install', old, ...own);
        const warning = 'WARNING: http://pay.lan is not a public HTTPS URL';
        expect(await helm('upgrade', CHART, '--reuse-values')).toContain(warning);
        expect(await helm('upgrade', CHART, ...own, '--dry-run=server')).toContain(warning);
      });

      it.each([
        ['helm-upgrade', withHelm],
        ['helm-template', withoutLookup],
      ])('names each old pod to the new ones until it has stopped, by %s', async (name, way) => {
        const [namespace, old] = [await restrictedNamespace(name), await firstReleaseChart()];
        const node = new PretendNode(plane, name);
        await node.register();
        await way.install(namespace, old);
        // As its autoscaler would.
        await namespace.kubectl('scale', 'deployment/itpay-delivery', '--replicas=3');
        await expect.poll(async () => (await node.step()).running).toHaveLength(9);
        const oldPods = (await node.step()).running;

        await way.upgrade(namespace, old);
        const { data } = (await namespace.list('configmaps')).find((one) => one.data.ITPAY_PORT);
        const [all, upgraded] = data.ITPAY_HAND_OVER_HOSTS.split(',');
        const listed = async () => {
          const [everyPod, newPods] = [
            await node.addressesOf(all),
            await node.addressesOf(upgraded),
          ];
          return { newPods, awaited: everyPod.filter((address) => !newPods.includes(address)) };
        };
        await expect.poll(async () => (await node.step()).stopping).toEqual(oldPods);
        const { running: newPods } = await node.step();
        expect(newPods).toHaveLength(9);
        await expect.poll(listed).toEqual({ newPods, awaited: oldPods });

        await node.finishStopping(oldPods.slice(1));
        await expect.poll(listed).toEqual({ newPods, awaited: oldPods.slice(0, 1) });
        await node.finishStopping(oldPods);
        await expect.poll(listed).toEqual({ newPods, awaited: [] });
        await expect.poll(() => node.addressesOf('itpay-downloads')).toHaveLength(3);
      });
    });

    it('leaves its data and keys when uninstalled, and takes them up again', async () => {
      const { helm, keys, names, kubectl } = await restrictedNamespace('again');
      await helm('install', CHART);
      const generated = await keys();
      await helm('uninstall');
      await expect.poll(() => names('pods')).toEqual([]);
      expect(await names('persistentvolumeclaims')).toEqual(['itpay-eventstore', 'itpay-goods']);
      await helm('install', nextChart);
      expect(await keys()).toBe(generated);

      await helm('uninstall');
      await kubectl('delete', 'secret', 'itpay-keys');
      await expect(helm('install', CHART)).rejects.toThrow('holds an earlier event store');
    });

    it('refuses an upgrade that would leave the data behind', async () => {
      const { helm } = await restrictedNamespace('moved');
      await helm('install', CHART);
      const moving = [CHART, '--set', 'dataNamespace=other'];
      await expect(helm('upgrade', ...moving)).rejects.toThrow('would leave the data behind');
      expect(await helm('upgrade', ...moving, '--set', 'dataMoved=true')).toContain('REVISION: 2');
    });

    it('cannot have its keys replaced by a rendering that did not see them', async () => {
      const { helm, apply, keys } = await restrictedNamespace('gitops');
      const render = () => helm('template', CHART, '--skip-tests');
      await apply(await render());
      const generated = await keys();
      await expect(apply(await render())).rejects.toThrow('field is immutable');
      expect(await keys()).toBe(generated);
    });

    it("is admitted for production, where an upgrade keeps the autoscaler's replicas", async () => {
      const { helm, kubectl, admitted, names } = await restrictedNamespace('production');
      await helm('install', CHART, ...PRODUCTION);
      await expect.poll(() => admitted()).toEqual(new Set(SERVICE_NAMES));
      expect(await names('ingresses')).toHaveLength(1);

      await kubectl('scale', 'deployment/itpay-delivery', '--replicas=5');
      const ours = ['--selector', 'app.kubernetes.io/instance=itpay'];
      await kubectl('rollout', 'restart', 'deployment', ...ours);
      await helm('upgrade', nextChart, ...PRODUCTION);
      const replicas = ['-o', 'jsonpath={.spec.replicas}'];
      expect(await kubectl('get', 'deployment/itpay-delivery', ...replicas)).toBe('5');
    });

    describe('with a recipe', () => {
      let custom: any[];

      beforeAll(async () => {
        const everything = await renderChart({}, { valuesFile: RECIPES.together });
        custom = everything.filter(isOperatorObject);
        const items = await definitionsOf(custom);
        const list = JSON.stringify({ apiVersion: 'v1', kind: 'List', items });
        await run('kubectl', ['create', '--validate=false', '-f', '-'], list);
        await run('kubectl', ['wait', '--for=condition=Established', 'crd', '--all']);
      });

      it.each(Object.entries(RECIPES))('is admitted: %s', async (name, files) => {
        const { helm, admitted } = await restrictedNamespace(`recipe-${name}`);
        const values = files.flatMap((file) => ['--values', join(CHART, file)]);
        const { manifest } = JSON.parse(await helm('install', CHART, ...values, '--output=json'));
        await expect
          .poll(async () => [...(await admitted())])
          .toEqual(expect.arrayContaining([...SERVICE_NAMES]));
        const objects = parseAllDocuments(manifest).flatMap((document) => document.toJS() ?? []);
        const wanted = objects.filter(isOperatorObject);
        const stored = wanted.map(async ({ apiVersion, kind, metadata }) => {
          const path = `/apis/${apiVersion}/namespaces/recipe-${name}/${kind.toLowerCase()}s`;
          return ((await plane.call('GET', `${path}/${metadata.name}`)).body as any).spec;
        });
        expect(wanted).not.toEqual([]);
        expect(await Promise.all(stored)).toEqual(wanted.map(({ spec }) => spec));
        // It has every recipe's objects.
        if (name === 'together') await helm('uninstall');
      });

      it.each([
        ['HTTPRoute', 'sectionName'],
        ['Kafka', 'networkPolicyPeers'],
        ['KafkaNodePool', 'kraftMetadata'],
        ['KafkaUser', 'patternType'],
        ['ExternalSecret', 'secretStoreRef'],
        ['ServiceMonitor', 'interval'],
        ['PrometheusRule', 'for'],
      ])('would be refused if a %s misspelt %s', async (kind, field) => {
        const { apiVersion, spec } = custom.find((object) => object.kind === kind);
        const path = `/apis/${apiVersion}/namespaces/default/${kind.toLowerCase()}s`;
        const misspelt = JSON.parse(JSON.stringify(spec).replace(`"${field}":`, `"${field}x":`));
        const object = { apiVersion, kind, metadata: { name: 'misspelt' }, spec: misspelt };
        const { body } = await plane.call('POST', `${path}?fieldValidation=Strict`, object);
        expect((body as any).message).toMatch(new RegExp(`unknown field "spec.*\\.${field}x"`));
      });

      it('fails to install with a misspelt field', async () => {
        const { helm } = await restrictedNamespace('misspelt');
        const values = ['--values', join(CHART, 'recipes/strimzi.yaml')];
        const set =
          'extraObjects.kafka-nodes.spec.storage.volume=1,defaults.affinity.nodeAffinity.prefered=1';
        const installing = helm('install', CHART, ...PRODUCTION, ...values, '--set', set);
        await expect(installing).rejects.toThrow('.storage.volume: field not declared in schema');
        await expect(installing).rejects.toThrow('.prefered: field not declared in schema');
      });
    });

    it('admits its backups, and stops the services for a restore', async () => {
      const { helm, kubectl, list, names } = await restrictedNamespace('backups');
      const values = [CHART, ...PRODUCTION, '--set', 'backup.enabled=true'];
      const running = async () =>
        (await list('pods')).map(({ spec }) => spec.containers[0].args?.slice(0, 2).join(' '));
      await helm('install', ...values);
      // As its autoscaler would, which makes the count no longer Helm's.
      await kubectl('scale', 'deployment/itpay-delivery', '--replicas=2');
      await kubectl('create', 'job', 'first-backup', '--from', 'cronjob/itpay-backup');
      await expect.poll(running).toContain('backup /backups/itpay');
      await kubectl('delete', 'job', 'first-backup');

      const restored = [...values, '--set', 'dataNamespace=restored'];
      const restoring = ['--set', 'dataMoved=true,backup.restoreFrom=itpay/monday'];
      await helm('upgrade', ...restored, ...restoring, '--force-conflicts');
      await expect.poll(running).toEqual(['itpay-all-pods /backups/itpay/monday']);
      expect(await names('horizontalpodautoscalers')).toEqual([]);
      expect(await names('cronjobs')).toEqual([]);

      await helm('upgrade', ...restored);
      await expect
        .poll(running)
        .toEqual(expect.arrayContaining(['serve gateway', 'serve manifest']));
      await helm('uninstall');
      expect(await names('persistentvolumeclaims')).toEqual(['itpay-backups']);
    });

    it('takes new labels in an upgrade, but no name that would lose its data or pods', async () => {
      const { helm, names } = await restrictedNamespace('renamed');
      const values = (set: string) => [CHART, '--set', `keys.existingSecret=keys,${set}`];
      await helm('install', ...values('commonLabels.team=shop'));
      await helm('upgrade', ...values('commonLabels.team=payments'));
      await expect(helm('upgrade', ...values('fullnameOverride=pay'))).rejects.toThrow(
        'from "claim itpay-eventstore" to "claim pay-eventstore"',
      );
      await expect(helm('upgrade', ...values('nameOverride=pay'))).rejects.toThrow(
        "changes the pods' selectors",
      );
      const claims =
        'eventStore.volume.existingClaim=itpay-eventstore,goods.volume.existingClaim=itpay-goods';
      await helm('upgrade', ...values(`fullnameOverride=pay,${claims}`));
      expect(await names('persistentvolumeclaims')).toEqual(
        expect.arrayContaining(['itpay-eventstore', 'itpay-goods']),
      );
      expect(await names('deployments')).toContain('pay-gateway');
    });

    it('takes back replicas that were set by hand only when told to', async () => {
      const { helm, kubectl } = await restrictedNamespace('by-hand');
      await helm('install', CHART);
      await kubectl('scale', 'deployment/itpay-manifest', '--replicas=3');
      await expect(helm('upgrade', nextChart)).rejects.toThrow('conflict');
      await helm('upgrade', nextChart, '--force-conflicts');
      const replicas = ['-o', 'jsonpath={.spec.replicas}'];
      expect(await kubectl('get', 'deployment/itpay-manifest', ...replicas)).toBe('1');
    });
  },
);
