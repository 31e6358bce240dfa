import { fileURLToPath } from 'node:url';
import { freePort, ServerProcess } from '#testing/local-servers';

export const ITPAY = fileURLToPath(new URL('../../../../../bin/itpay.js', import.meta.url));
/** The same command before bundling, whose classes a preload can reach. */
const UNBUNDLED = fileURLToPath(new URL('../../../../apps/cli/src/main.js', import.meta.url));
export const ADMIN_TOKEN = 'adm_for_the_benchmarks_alone';

export type Env = Record<string, string>;

/** The defaults, logging included, but for a rate limit that would be all there is to measure. */
export function gatewayEnv(env: Env): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ITPAY|OTEL)_/.test(name));
  return {
    ...Object.fromEntries(inherited),
    ITPAY_ADMIN_TOKEN: ADMIN_TOKEN,
    ITPAY_DELIVERIES_PER_MINUTE: '1000000000',
    ITPAY_OUTBOUND_ALLOW: '127.0.0.1/32',
    ...env,
    ITPAY_OUTBOUND_PUBLIC: 'false',
  };
}

export interface Gateway extends AsyncDisposable {
  url: string;
  pid: number;
}

/** `itpay serve` as a process. `preload` is a module that runs in it first. */
export async function startGateway(env: Env, args: string[] = [], preload?: URL): Promise<Gateway> {
  const port = env.ITPAY_PORT ?? String(await freePort());
  const server = new ServerProcess({
    name: ['itpay serve', ...args].join(' '),
    command: process.execPath,
    args: [...(preload ? ['--import', preload.href, UNBUNDLED] : [ITPAY]), 'serve', ...args],
    env: gatewayEnv({ ...env, ITPAY_PORT: port }),
    ready: /"msg":"listening"/,
  });
  await server.start();
  return {
    url: `http://127.0.0.1:${port}`,
    pid: server.pid,
    [Symbol.asyncDispose]: () => server.stop('SIGTERM'),
  };
}
