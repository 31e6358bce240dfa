import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { mkdtempDisposable, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Agent, request } from 'undici';
import { freePort } from '../free-port.js';
import { ServerProcess } from '../server-process.js';
import type { Tools } from '../tools.js';

const FROM_CONDA = 'conda-forge has it in kubernetes-server';

export const CONTROL_PLANE_TOOLS: Tools = {
  etcd: 'conda-forge has it in etcd',
  'kube-apiserver': FROM_CONDA,
  'kube-controller-manager': FROM_CONDA,
  kubectl: 'conda-forge has it in kubernetes-client',
};

/** Those that turn workloads into pods, list them and clear them away. None of them calls a pod or a cloud. */
const CONTROLLERS = [
  'deployment',
  'replicaset',
  'statefulset',
  'job',
  'endpointslice',
  'serviceaccount',
  'garbagecollector',
  'pvc-protection',
];

export interface ControlPlane extends AsyncDisposable {
  /** The path of an administrator's settings. */
  kubeconfig: string;
  /** Calls the API as that administrator. */
  call(method: string, path: string, body?: object): Promise<{ status: number; body: unknown }>;
}

/** Kubernetes with no node: it validates, admits and stores every object, and its pods stay pending. */
export async function startControlPlane(): Promise<ControlPlane> {
  await using running = new AsyncDisposableStack();
  const { path: folder } = running.use(await mkdtempDisposable(join(tmpdir(), 'itpay-kube-')));
  const start = async (command: string, flags: object, ready: RegExp): Promise<void> => {
    const args = Object.entries(flags).map(([name, value]) => `--${name}=${String(value)}`);
    const env = { PATH: process.env.PATH };
    const server = new ServerProcess({ name: command, command, args, env, ready });
    running.defer(() => server.stop());
    await server.start();
  };
  const etcd = `http://127.0.0.1:${await freePort()}`;
  const peer = `http://127.0.0.1:${await freePort()}`;
  const port = await freePort();
  const { kubeconfig, token, tokens, signingKey } = await writeCredentials(folder, port);

  await start(
    'etcd',
    {
      'data-dir': join(folder, 'etcd'),
      'listen-client-urls': etcd,
      'advertise-client-urls': etcd,
      'listen-peer-urls': peer,
      'initial-advertise-peer-urls': peer,
      'initial-cluster': `default=${peer}`,
    },
    /ready to serve client requests/,
  );
  await start(
    'kube-apiserver',
    {
      'etcd-servers': etcd,
      'bind-address': '127.0.0.1',
      'advertise-address': '127.0.0.1',
      // It would refuse to publish a loopback address.
      'endpoint-reconciler-type': 'none',
      'secure-port': port,
      'cert-dir': folder,
      'token-auth-file': tokens,
      'service-account-issuer': 'https://kubernetes.default.svc',
      'service-account-key-file': signingKey,
      'service-account-signing-key-file': signingKey,
      'service-cluster-ip-range': '10.96.0.0/16',
    },
    /allocated clusterIPs/,
  );
  await start(
    'kube-controller-manager',
    { kubeconfig, controllers: CONTROLLERS.join(), 'leader-elect': false, 'secure-port': 0 },
    /Caches are synced/,
  );
  const dispatcher = new Agent({ connect: { ca: await readFile(join(folder, 'apiserver.crt')) } });
  running.defer(() => dispatcher.close());
  const call: ControlPlane['call'] = async (method, path, body) => {
    const type = method === 'PATCH' ? 'application/merge-patch+json' : 'application/json';
    const reply = await request(`https://127.0.0.1:${port}${path}`, {
      dispatcher,
      method,
      headers: { authorization: `Bearer ${token}`, 'content-type': type },
      body: JSON.stringify(body),
    });
    return { status: reply.statusCode, body: await reply.body.json() };
  };
  const kept = running.move();
  return { kubeconfig, call, [Symbol.asyncDispose]: () => kept.disposeAsync() };
}

async function writeCredentials(
  folder: string,
  port: number,
): Promise<Record<'kubeconfig' | 'token' | 'tokens' | 'signingKey', string>> {
  const write = async (name: string, text: string | Buffer): Promise<string> => {
    await writeFile(join(folder, name), text, { mode: 0o600 });
    return join(folder, name);
  };
  const token = randomBytes(16).toString('hex');
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const cluster = {
    server: `https://127.0.0.1:${port}`,
    // The server makes it when it starts.
    'certificate-authority': join(folder, 'apiserver.crt'),
  };
  const settings = {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [{ name: 'local', cluster }],
    users: [{ name: 'admin', user: { token } }],
    contexts: [{ name: 'local', context: { cluster: 'local', user: 'admin' } }],
    'current-context': 'local',
  };
  return {
    kubeconfig: await write('kubeconfig', JSON.stringify(settings)),
    token,
    tokens: await write('tokens.csv', `${token},admin,admin,system:masters\n`),
    signingKey: await write('accounts.key', privateKey.export({ type: 'sec1', format: 'pem' })),
  };
}
