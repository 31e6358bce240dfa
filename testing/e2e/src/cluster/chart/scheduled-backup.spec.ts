import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { environmentOf, hasTools, HELM_TOOLS, renderChart } from '#testing/local-servers';
import { ClusterInstallation } from '../../harness/cluster-installation.js';
import {
  download,
  outcome,
  REPOSITORY,
  runItpay,
  sha256,
  TestGateway,
} from '../../harness/index.js';
import { podsOf, secret } from '../../packaging/rendered-objects.js';
import { useCluster } from '../use-cluster.js';

const ADDRESSES = [
  'ITPAY_EVENTSTORE_URL',
  'ITPAY_KAFKA_BROKERS',
  'ITPAY_REDIS_URL',
  'ITPAY_BLOB_URL',
];

describe.runIf(hasTools('the chart', HELM_TOOLS))(
  "the chart's backups",
  { timeout: 300_000 },
  () => {
    const { gateway, cluster } = useCluster({}, { onVolume: true });
    const volume = mkdtempSync(join(tmpdir(), 'itpay-backups-'));
    afterAll(() => rmSync(volume, { recursive: true }));

    /** The rendered container, with local addresses and with a folder in place of its volume. */
    async function containerIn(kind: string, local, backup: object) {
      const keys = { existingSecret: 'keys' };
      const objects: any[] = await renderChart({
        keys,
        dataNamespace: local.ITPAY_NAMESPACE,
        backup,
      });
      const [container] = podsOf(objects.filter((object) => object.kind === kind))[0].spec
        .containers;
      const { mountPath } = container.volumeMounts.find(({ name }) => name === 'backups');
      const masterKey = secret('keys', { ITPAY_MASTER_KEY: cluster.servers.env.ITPAY_MASTER_KEY });
      const env = environmentOf([...objects, masterKey], container);
      for (const name of ADDRESSES) env[name] &&= local[name];
      const args: string[] = container.args.map((arg) => arg.replace(mountPath, volume));
      return { command: container.command, args, env: { ...env, ITPAY_OUTBOUND_PUBLIC: 'false' } };
    }

    it('keep the newest, from which its Job restores a working cluster', async () => {
      const { ITPAY_NAMESPACE, ITPAY_MASTER_KEY } = cluster.servers.env;
      const nightly = await containerIn('CronJob', cluster.servers.env, { enabled: true, keep: 1 });
      const backUp = async () => {
        expect(await runItpay(nightly.args, nightly.env)).toMatchObject({ status: 0 });
        return readdirSync(join(volume, ITPAY_NAMESPACE)).filter((name) => /^\d/.test(name));
      };
      const merchant = await gateway.merchant();
      const first = await backUp();
      const file = randomBytes(10_000);
      const { access } = await merchant.readyDelivery(file);
      const kept = await backUp();
      expect(kept).toHaveLength(1);
      expect(kept).not.toEqual(first);
      await gateway.stop();

      const target = new ClusterInstallation({ onVolume: true });
      const restored = new TestGateway(target, { ITPAY_MASTER_KEY });
      onTestFinished(() => restored.remove());
      const restoreFrom = `${ITPAY_NAMESPACE}/${kept[0]}`;
      const job = await containerIn('Job', await target.prepare(), { restoreFrom });
      // The image's command, and a DNS in which one pod is still listed at the first look.
      const scripts = {
        itpay: `exec "${process.execPath}" "${join(REPOSITORY, 'bin/itpay.js')}" "$@"`,
        getent: `mkdir "${volume}/asked" 2>/dev/null`,
      };
      for (const [name, script] of Object.entries(scripts)) {
        writeFileSync(join(volume, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
      }
      const [command, ...args] = [...job.command, ...job.args];
      const env = { ...job.env, PATH: `${volume}:${process.env.PATH}` };
      const { stdout } = await promisify(execFile)(command, args, { env });
      expect(stdout).toMatch(/^Waiting for these pods to stop[^]*Restored/);

      await restored.start();
      const link = restored.relocate(access.url);
      expect(sha256((await download(link)).bytes)).toBe(sha256(file));
      expect(outcome(await download(link))).toBe('410 delivery_already_consumed');
    });
  },
);
