import { SERVICE_NAMES } from '#libs/kernel';
import {
  containerOf,
  freePort,
  type KubernetesObject,
  renderChart,
  startIngress,
} from '#testing/local-servers';
import { ClusterInstallation } from '../../harness/cluster-installation.js';
import { ADMIN_TOKEN, Api, Receiver, TestMerchant } from '../../harness/index.js';
import { LocalDns } from '../../harness/local-dns.js';
import { LocalDeployment, type Pod, PORT_SETTINGS } from './local-deployment.js';

/** An earlier release. */
interface Build {
  chart?: string;
  command?: string;
}

/**
 * The chart's Deployments as processes on this machine, and its Ingress as nginx. Only addresses
 * differ from what it renders.
 */
export class LocalRelease {
  readonly deployments = new Map<string, LocalDeployment>(
    SERVICE_NAMES.map((name) => [name, new LocalDeployment(() => this.publishPods())]),
  );
  readonly servers = new ClusterInstallation({ onVolume: true });
  readonly admin = new Api(this, ADMIN_TOKEN);
  ingressUrl = '';
  private readonly dns = new LocalDns();
  private objects: KubernetesObject[] = [];
  private removeIngress?: () => Promise<void>;

  constructor(
    private readonly values: object,
    /** The operator's own Secrets, by name. */
    private readonly secrets: Record<string, object> = {},
  ) {}

  /** The gateway's Service. Links lead to the Ingress. */
  get url() {
    return this.deployments.get('gateway')!.urls.http!;
  }

  get pods() {
    return [...this.deployments.values()].flatMap(({ pods }) => pods);
  }

  async install(build: Build = {}) {
    await this.each((deployment) => deployment.listen());
    this.ingressUrl = `http://127.0.0.1:${await freePort()}`;
    await this.apply(build);
    await this.each((deployment) => deployment.addPod());
  }

  /** Puts that chart's objects in place. No pod is replaced yet. */
  async apply({ chart, command }: Build = {}) {
    const local = await this.servers.prepare();
    const values = {
      dataNamespace: local.ITPAY_NAMESPACE,
      keys: { existingSecret: 'keys' },
      ingress: { enabled: true, className: 'nginx', host: 'pay.example' },
      trustedProxies: ['127.0.0.1/32'],
      ...this.values,
    };
    const keys = { ITPAY_MASTER_KEY: local.ITPAY_MASTER_KEY, ITPAY_ADMIN_TOKEN: ADMIN_TOKEN };
    const secrets = Object.entries({ keys, ...this.secrets }).map(([name, stringData]) => ({
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { name },
      stringData,
    }));
    this.objects = [...(await renderChart(values, { chart })), ...secrets];

    const { ITPAY_SERVICE_URLS } = containerOf(this.objects, 'gateway').env;
    const addresses = {
      ITPAY_HOST: '127.0.0.1',
      ITPAY_PUBLIC_URL: this.ingressUrl,
      ITPAY_SERVICE_URLS: ITPAY_SERVICE_URLS!.replace(/http:\/\/([^,:]+):(\d+)/g, (_, name, port) =>
        this.resolve(name, Number(port)),
      ),
      ITPAY_EVENTSTORE_URL: local.ITPAY_EVENTSTORE_URL,
      ITPAY_KAFKA_BROKERS: local.ITPAY_KAFKA_BROKERS,
      ITPAY_REDIS_URL: local.ITPAY_REDIS_URL,
      ITPAY_BLOB_URL: local.ITPAY_BLOB_URL,
    };
    for (const [name, deployment] of this.deployments) {
      const container = containerOf(this.objects, name);
      const added = Object.keys(addresses).find((setting) => !container.env[setting]);
      if (added) throw new Error(`The chart does not set ${added}, so there is nothing to swap`);
      deployment.template = { container, addresses: { ...addresses, ...this.dns.env }, command };
    }
    this.publishPods();

    await this.removeIngress?.();
    this.removeIngress = await startIngress(
      this.objects.find(({ kind }) => kind === 'Ingress')!,
      Number(new URL(this.ingressUrl).port),
      ({ name, port }) => this.resolve(name, port.name),
    );
  }

  /** Replaces every pod at once, as an upgrade does. Resolves with the old ones' exit codes. */
  roll() {
    return this.each((deployment) => deployment.roll());
  }

  async merchant() {
    const account = await this.admin.ok('POST', '/v1/merchants', { name: 'Test shop' });
    return TestMerchant.open(this, account, 'test', await Receiver.start());
  }

  async remove() {
    await this.removeIngress?.();
    await this.each((deployment) => deployment.remove());
    await this.servers.remove();
    this.dns.remove();
  }

  private each<Result>(work: (deployment: LocalDeployment) => Promise<Result>) {
    return Promise.all([...this.deployments.values()].map(work));
  }

  /** Follows a rendered Service's port, by name or number, to the one on which its pods listen. */
  private resolve(service: string, port: string | number) {
    const { spec }: any = this.objects.find(
      ({ kind, metadata }) => kind === 'Service' && metadata.name === service,
    );
    const component = spec.selector['app.kubernetes.io/component'];
    const { ports, env } = containerOf(this.objects, component);
    const { targetPort } = spec.ports.find((one: any) => [one.port, one.name].includes(port));
    if (ports[targetPort] === Number(env[PORT_SETTINGS[targetPort]])) {
      return this.deployments.get(component)!.urls[targetPort]!;
    }
    throw new Error(`${service}:${port} leads to no port on which the service listens`);
  }

  /** Each headless Service that lists unready pods gives the addresses of those that it selects. */
  private publishPods() {
    // This build's pods have to find an address of their own there.
    const addressOf = (pod: Pod) =>
      pod.command ? `127.0.1.${this.pods.indexOf(pod) + 1}` : '127.0.0.1';
    const records = this.objects.flatMap(({ metadata, spec }: any) => {
      if (spec?.clusterIP !== 'None' || !spec.publishNotReadyAddresses) return [];
      const isSelected = ({ container, hasEnded }: Pod) =>
        !hasEnded && Object.entries(spec.selector).every(([k, v]) => container.labels[k] === v);
      return [[metadata.name, this.pods.filter(isSelected).map(addressOf)]];
    });
    this.dns.publish(Object.fromEntries(records));
  }
}
