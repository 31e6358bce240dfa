import { once } from 'node:events';
import { mkdtemp } from 'node:fs/promises';
import { type IncomingMessage, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../free-port.js';
import { ServerProcess, startWithFolder } from '../server-process.js';

/** Node runs the compiled entry file, even when a test runner has loaded this one from source. */
const ENTRY = import.meta.url.endsWith('.ts')
  ? '../../../../dist/libs/local-servers/src/event-store-double/main.js'
  : './main.js';

const COMMAND_WITHIN_MS = 30_000;

export interface EventStoreDouble {
  url: string;
  /** Resets every client's connection. */
  cutConnections(): Promise<void>;
  /** Ends every subscription without an error, leaving the connections up. */
  endSubscriptions(): Promise<void>;
  /** The next appends take effect, and then their connection is reset instead of answered. */
  loseNextAppendAnswers(count: number): Promise<void>;
  /** Stopping and starting it keeps every acknowledged event. */
  process: ServerProcess;
  remove(): Promise<void>;
}

/** A stand-in for one insecure EventStoreDB node, for tests only: it keeps its log in memory too. */
export async function startEventStoreDouble(): Promise<EventStoreDouble> {
  const [port, controlPort] = [await freePort(), await freePort()];
  const folder = await mkdtemp(join(tmpdir(), 'itpay-event-store-'));
  const entry = fileURLToPath(new URL(ENTRY, import.meta.url));
  const server = new ServerProcess({
    name: 'The EventStoreDB double',
    command: process.execPath,
    args: [entry, String(port), String(controlPort), join(folder, 'log.jsonl')],
    ready: /^Listening/m,
  });

  async function command(path: string): Promise<void> {
    const signal = AbortSignal.timeout(COMMAND_WITHIN_MS);
    const target = { host: '127.0.0.1', port: controlPort, method: 'POST', path };
    const sent = request({ ...target, agent: false, signal }).end();
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    if (response.resume().statusCode !== 204) throw new Error(`The double refused ${path}`);
  }

  const remove = await startWithFolder(server, folder);
  return {
    url: `esdb://127.0.0.1:${port}?tls=false`,
    cutConnections: () => command('/cut-connections'),
    endSubscriptions: () => command('/end-subscriptions'),
    loseNextAppendAnswers: (count) => command(`/lose-append-answers/${count}`),
    process: server,
    remove,
  };
}
