import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { type Container, freePort } from '#testing/local-servers';
import { type Env, Itpay } from '../../harness/index.js';

const PROBE_EVERY_MS = 500;
const PATIENCE = { timeout: 90_000, interval: 200 };

export interface Pod {
  itpay: Itpay;
  port: number;
  metricsPort: number;
  isReady: boolean;
}

export async function probe({ port }: Pod, path: string) {
  const response = await fetch(`http://127.0.0.1:${port}${path}`).catch(() => undefined);
  await response?.arrayBuffer().catch(() => undefined);
  return response?.status;
}

/**
 * Plays the kubelet, the Deployment and the Service for one component. As with kube-proxy, each new
 * connection goes to a ready pod and stays there, and nothing is tried twice.
 */
export class LocalDeployment {
  url = '';
  readonly pods: Pod[] = [];
  private turn = 0;
  private readonly service = createServer({ noDelay: true }, (client) => {
    const ready = this.pods.filter(({ isReady }) => isReady);
    const pod = ready[this.turn++ % ready.length];
    if (!pod) return void client.resetAndDestroy();
    const upstream = connect({ host: '127.0.0.1', port: pod.port, noDelay: true });
    pipeline(client, upstream, client, () => upstream.destroy());
  });

  constructor(readonly container: Container) {}

  async listen() {
    const port = await freePort();
    await once(this.service.listen(port, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${port}`;
  }

  /** Resolves once the Service sends it traffic. */
  async addPod(addresses: Env) {
    const { args, env, probes } = this.container;
    const [port, metricsPort] = [await freePort(), await freePort()];
    const own = { ITPAY_PORT: String(port), ITPAY_METRICS_PORT: String(metricsPort) };
    const itpay = new Itpay(args, { ...env, ...addresses, ...own });
    const pod = { itpay, port, metricsPort, isReady: false };
    this.pods.push(pod);
    await itpay.listening();
    await vi.waitFor(async () => expect(await probe(pod, probes.startup)).toBe(200), PATIENCE);
    void this.watch(pod);
    await vi.waitFor(() => expect(pod.isReady).toBe(true), PATIENCE);
  }

  /** Surges, and then ends the old pod, which only its readiness probe takes out of the Service. */
  async roll(addresses: Env) {
    const old = this.pods.at(-1)!;
    await this.addPod(addresses);
    return old.itpay.stop('SIGTERM');
  }

  async remove() {
    this.service.close();
    await Promise.all(this.pods.map(({ itpay }) => itpay.stop('SIGKILL')));
  }

  private async watch(pod: Pod) {
    const ended = pod.itpay.exited.then(() => true);
    do pod.isReady = (await probe(pod, this.container.probes.readiness)) === 200;
    while (!(await Promise.race([ended, setTimeout(PROBE_EVERY_MS, false)])));
    pod.isReady = false;
  }
}
