import { ClusterInstallation, type ClusterOptions } from '../harness/cluster-installation.js';
import { type Env, useGateway } from '../harness/index.js';

/** For the tests that reach behind the gateway, to its services and servers. */
export function useCluster(env: Env = {}, options?: ClusterOptions) {
  const cluster = new ClusterInstallation(options);
  return { cluster, gateway: useGateway(env, cluster) };
}
