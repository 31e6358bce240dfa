import { type Env, startGateway } from '../rig/gateway.js';
import type { MovableClock } from '../rig/movable-clock.js';
import { storedEvents } from '../rig/stored-events.js';
import type { Installation } from './installation.js';

export interface Embedded extends Installation {
  pid: number;
}

export async function startEmbedded(
  dataDir: string,
  clock: MovableClock,
  { command, env }: { command?: string[]; env?: Env } = {},
): Promise<Embedded> {
  const settings = { ...clock.env, ...env, ITPAY_DATA_DIR: dataDir };
  let gateway = await startGateway(settings, [], command);
  const { url } = gateway;
  return {
    url,
    get pid() {
      return gateway.pid;
    },
    get members() {
      return [{ name: 'all services', pid: gateway.pid }];
    },
    clock,
    contents: () => Promise.resolve(String(storedEvents(dataDir))),
    async restart() {
      await gateway[Symbol.asyncDispose]();
      gateway = await startGateway({ ...settings, ITPAY_PORT: new URL(url).port }, [], command);
    },
    [Symbol.asyncDispose]: () => gateway[Symbol.asyncDispose](),
  };
}
