import { SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import { freePort } from './free-port.js';

/** The services of each process, apart from the gateway's. */
export type Layout = ServiceName[][];

/** A process for each service, and a second for delivery and for webhook-dispatcher. */
export const SEPARATE_PROCESSES: Layout = SERVICE_NAMES.filter(
  (name) => name !== 'gateway',
).flatMap((name): Layout =>
  name === 'delivery' || name === 'webhook-dispatcher' ? [[name], [name]] : [[name]],
);

/** The same replicas in two processes, which take a third of the time to start. */
export const SHARED_PROCESSES: Layout = [
  ['manifest', 'payment-intent', 'delivery', 'webhook-dispatcher'],
  ['crypto-worker', 'reconciliation', 'delivery', 'webhook-dispatcher'],
];

export interface ClusterMember {
  services: ServiceName[];
  port: number;
}

export interface ClusterPlan {
  members: ClusterMember[];
  /** The settings by which the members find each other. */
  env: { ITPAY_PUBLIC_URL: string; ITPAY_SERVICE_URLS: string };
}

/** A loopback port for each process of a cluster on one machine. */
export async function planCluster(
  gatewayPort: number,
  layout = SEPARATE_PROCESSES,
): Promise<ClusterPlan> {
  const others: ClusterMember[] = [];
  for (const services of layout) others.push({ services, port: await freePort() });
  const urlOf = (port: number): string => `http://127.0.0.1:${port}`;
  return {
    members: [{ services: ['gateway'], port: gatewayPort }, ...others],
    env: {
      ITPAY_PUBLIC_URL: urlOf(gatewayPort),
      ITPAY_SERVICE_URLS: others
        .flatMap(({ services, port }) => services.map((name) => `${name}=${urlOf(port)}`))
        .join(),
    },
  };
}
