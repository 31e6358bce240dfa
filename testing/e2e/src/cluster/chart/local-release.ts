import { SERVICE_NAMES } from '#libs/kernel';
import { containerOf, type KubernetesObject, renderChart } from '#testing/local-servers';
import { ClusterInstallation } from '../../harness/cluster-installation.js';
import { Api, type Env, Receiver, TestMerchant } from '../../harness/index.js';
import { LocalDeployment } from './local-deployment.js';

/** The chart's Deployments as processes on this machine. Only addresses differ from what it renders. */
export class LocalRelease {
  readonly deployments = new Map<string, LocalDeployment>();
  private readonly servers = new ClusterInstallation({ onVolume: true });
  private addresses: Env = {};

  get url() {
    return this.deployments.get('gateway')!.url;
  }

  get admin() {
    return new Api(this, this.deployments.get('gateway')!.container.env.ITPAY_ADMIN_TOKEN);
  }

  get pods() {
    return [...this.deployments.values()].flatMap(({ pods }) => pods);
  }

  async install(values: object) {
    const local = await this.servers.prepare();
    const objects = await renderChart({ dataNamespace: local.ITPAY_NAMESPACE, ...values });
    for (const name of SERVICE_NAMES) {
      const deployment = new LocalDeployment(containerOf(objects, name));
      this.deployments.set(name, deployment);
      await deployment.listen();
    }
    const { env } = this.deployments.get('gateway')!.container;
    this.addresses = {
      ITPAY_HOST: '127.0.0.1',
      ITPAY_PUBLIC_URL: this.url,
      ITPAY_SERVICE_URLS: env.ITPAY_SERVICE_URLS!.replace(/http:[^,]+/g, (url) =>
        this.resolve(objects, new URL(url)),
      ),
      ITPAY_EVENTSTORE_URL: local.ITPAY_EVENTSTORE_URL,
      ITPAY_KAFKA_BROKERS: local.ITPAY_KAFKA_BROKERS,
      ITPAY_REDIS_URL: local.ITPAY_REDIS_URL,
      ITPAY_BLOB_URL: local.ITPAY_BLOB_URL,
    };
    for (const { container } of this.deployments.values()) {
      const added = Object.keys(this.addresses).find((name) => !container.env[name]);
      if (added) throw new Error(`The chart does not set ${added}, so there is nothing to swap`);
    }
    await this.each((deployment) => deployment.addPod(this.addresses));
  }

  /** Replaces every pod at once, as an upgrade does. Resolves with the old ones' exit codes. */
  roll() {
    return this.each((deployment) => deployment.roll(this.addresses));
  }

  async merchant() {
    const account = await this.admin.ok('POST', '/v1/merchants', { name: 'Test shop' });
    return TestMerchant.open(this, account, 'test', await Receiver.start());
  }

  async remove() {
    await this.each((deployment) => deployment.remove());
    await this.servers.remove();
  }

  private each<Result>(work: (deployment: LocalDeployment) => Promise<Result>) {
    return Promise.all([...this.deployments.values()].map(work));
  }

  /** Follows the URL to a rendered Service, and that to the port on which its pods listen. */
  private resolve(objects: KubernetesObject[], { hostname, port }: URL) {
    const { spec }: any = objects.find(
      ({ kind, metadata }) => kind === 'Service' && metadata.name === hostname,
    );
    const { container, url } = this.deployments.get(spec.selector['app.kubernetes.io/component'])!;
    const { targetPort } = spec.ports.find((listed: any) => listed.port === Number(port));
    if (container.ports[targetPort] === Number(container.env.ITPAY_PORT)) return url;
    throw new Error(`${hostname}:${port} leads to no port on which the service listens`);
  }
}
