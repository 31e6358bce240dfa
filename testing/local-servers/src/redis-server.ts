import { once } from 'node:events';
import { mkdtemp } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './free-port.js';
import { ServerProcess, startWithFolder } from './server-process.js';
import type { Tools } from './tools.js';

const FLUSHED_WITHIN_MS = 30_000;

export const REDIS_TOOLS: Tools = {
  'redis-server': 'apt install redis-server, or brew install redis',
};

export interface LocalRedis {
  url: string;
  flush(): Promise<void>;
  /** Comes back empty, on the same port, when it is started again. */
  process: ServerProcess;
  remove(): Promise<void>;
}

export async function startRedis(more: Record<string, string> = {}): Promise<LocalRedis> {
  const port = await freePort();
  const folder = await mkdtemp(join(tmpdir(), 'itpay-redis-'));
  const settings = {
    bind: '127.0.0.1',
    port: String(port),
    dir: folder,
    save: '',
    appendonly: 'no',
    ...more,
  };
  const server = new ServerProcess({
    name: 'Redis',
    command: 'redis-server',
    args: Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]),
    ready: /Ready to accept connections/,
  });
  const remove = await startWithFolder(server, folder);
  return { url: `redis://127.0.0.1:${port}`, flush: () => flush(port), process: server, remove };
}

async function flush(port: number): Promise<void> {
  const socket = connect(port, '127.0.0.1').setEncoding('utf8');
  try {
    socket.write('FLUSHALL\r\n');
    const signal = AbortSignal.timeout(FLUSHED_WITHIN_MS);
    const [reply] = (await once(socket, 'data', { signal })) as [string];
    if (!reply.startsWith('+')) throw new Error(`Redis refused to flush: ${reply.trim()}`);
  } finally {
    socket.destroy();
  }
}
