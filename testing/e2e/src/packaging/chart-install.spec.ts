import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { SERVICE_NAMES } from '#libs/kernel';
import {
  CHART,
  CONTROL_PLANE_TOOLS,
  type ControlPlane,
  definitionOf,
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
      const list = async (kind: string) =>
        JSON.parse(await kubectl('get', kind, '-o', 'json')).items as any[];
      await kubectl('create', 'namespace', name);
      const profiles = ['enforce', 'warn'].map((m) => `pod-security.kubernetes.io/${m}=restricted`);
      await kubectl('label', 'namespace', name, ...profiles);
      return {
        kubectl,
        list,
        helm: (verb: string, ...args: string[]) =>
          run('helm', [...verb.split(' '), 'itpay', ...args, '-n', name]),
        apply: (objects: string) => run('kubectl', ['-n', name, 'apply', '-f', '-'], objects),
        names: async (kind: string) => (await list(kind)).map(({ metadata }) => metadata.name),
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
          Object.keys((await list('ingress'))[0].metadata.annotations).join();
        await helm('install', await firstReleaseChart(), ...ingress);
        await helm('upgrade', CHART, ...ingress);
        expect(await annotations()).toContain('nginx.ingress.kubernetes.io/enable-access-log');
        await helm('upgrade', CHART, ...ingress, '--set', 'ingress.className=traefik');
        expect(await annotations()).not.toContain('nginx');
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
        const { data } = (await namespace.list('configmap')).find((one) => one.data.ITPAY_PORT);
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
      expect(await names('pvc')).toEqual(['itpay-eventstore', 'itpay-goods']);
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
      expect(await names('ingress')).toHaveLength(1);

      await kubectl('scale', 'deployment/itpay-delivery', '--replicas=5');
      const ours = ['--selector', 'app.kubernetes.io/instance=itpay'];
      await kubectl('rollout', 'restart', 'deployment', ...ours);
      await helm('upgrade', nextChart, ...PRODUCTION);
      const replicas = ['-o', 'jsonpath={.spec.replicas}'];
      expect(await kubectl('get', 'deployment/itpay-delivery', ...replicas)).toBe('5');
    });

    describe('with a recipe', () => {
      beforeAll(async () => {
        const everything = await renderChart({}, { valuesFile: RECIPES.together });
        const definitions = everything.filter(isOperatorObject).map(definitionOf);
        const items = [...new Map(definitions.map((one) => [one.metadata.name, one])).values()];
        const list = JSON.stringify({ apiVersion: 'v1', kind: 'List', items });
        await run('kubectl', ['apply', '-f', '-'], list);
        await run('kubectl', ['wait', '--for=condition=Established', 'crd', '--all']);
      });

      it.each(Object.entries(RECIPES))('is admitted: %s', async (name, files) => {
        const { helm, kubectl, admitted } = await restrictedNamespace(`recipe-${name}`);
        await helm('install', CHART, ...files.flatMap((file) => ['--values', join(CHART, file)]));
        await expect
          .poll(async () => [...(await admitted())])
          .toEqual(expect.arrayContaining([...SERVICE_NAMES]));
        const flags = ['--namespace', `recipe-${name}`];
        const custom = (await renderChart({}, { valuesFile: files, flags })).filter(
          isOperatorObject,
        );
        const wanted = custom.map(({ kind, metadata }) => `${kind}/${metadata.name}`);
        const stored = JSON.parse(await kubectl('get', ...wanted, '-o', 'json')).items;
        expect(stored.map(({ spec }) => spec)).toEqual(custom.map(({ spec }) => spec));
        await helm('uninstall');
      });
    });

    it('admits its backups, and stops the services for a restore', async () => {
      const { helm, kubectl, list, names } = await restrictedNamespace('backups');
      const values = [CHART, ...PRODUCTION, '--set', 'backup.enabled=true'];
      const running = async () =>
        (await list('pods')).map(({ spec }) => spec.containers[0].args?.slice(0, 2).join(' '));
      await helm('install', ...values);
      await kubectl('create', 'job', 'first-backup', '--from', 'cronjob/itpay-backup');
      await expect.poll(running).toContain('backup /backups/itpay');
      await kubectl('delete', 'job', 'first-backup');

      const restored = [...values, '--set', 'dataNamespace=restored'];
      await helm('upgrade', ...restored, '--set', 'dataMoved=true,backup.restoreFrom=itpay/monday');
      await expect.poll(running).toEqual(['itpay-all-pods /backups/itpay/monday']);
      expect(await names('hpa,cronjob')).toEqual([]);

      await helm('upgrade', ...restored);
      await expect
        .poll(running)
        .toEqual(expect.arrayContaining(['serve gateway', 'serve manifest']));
      await helm('uninstall');
      expect(await names('pvc')).toEqual(['itpay-backups']);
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
      expect(await names('pvc')).toEqual(
        expect.arrayContaining(['itpay-eventstore', 'itpay-goods']),
      );
      expect(await names('deployment')).toContain('pay-gateway');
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
