import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rm } from 'node:fs/promises';

const READY_WITHIN_MS = 120_000;
const KEPT_OUTPUT_CHARACTERS = 20_000;

export interface ServerCommand {
  name: string;
  command: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
  /** What the server prints once it takes connections. */
  ready: RegExp;
  /** Where its output is copied to, if anywhere. */
  echo?: NodeJS.WritableStream;
}

const alive = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of alive) child.kill('SIGKILL');
});

/** A server as a child process, which can be stopped and started again and ends with its parent. */
export class ServerProcess {
  private child: ChildProcess | undefined;

  constructor(private readonly spec: ServerCommand) {}

  get pid(): number {
    if (!this.child?.pid) throw new Error(`${this.spec.name} has not been started`);
    return this.child.pid;
  }

  async start(): Promise<void> {
    const { name, command, args, env, ready, echo } = this.spec;
    const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
    this.child = child;
    alive.add(child);
    child.once('close', () => alive.delete(child));

    const { promise, resolve, reject } = Promise.withResolvers<undefined>();
    let output = '';
    let isReady = false;
    const giveUp = (why: string): void => reject(new Error(`${name} ${why}:\n${output}`));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (bytes: Buffer) => {
        echo?.write(bytes);
        if (isReady) return;
        output += bytes.toString();
        isReady = ready.test(output);
        if (isReady) resolve(undefined);
        output = output.slice(-KEPT_OUTPUT_CHARACTERS);
      });
    }
    child.once('error', (error) => giveUp(`could not be run (${error.message})`));
    child.once('close', () => giveUp('ended before it was ready'));
    const timer = setTimeout(() => giveUp('did not get ready'), READY_WITHIN_MS);
    try {
      await promise;
    } catch (error) {
      await this.stop();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    const { child } = this;
    if (!child || !alive.has(child)) return;
    const closed = once(child, 'close');
    child.kill(signal);
    await closed;
  }

  /** A frozen server keeps its connections and answers nothing, as behind a broken network. */
  freeze(): void {
    this.child?.kill('SIGSTOP');
  }

  thaw(): void {
    this.child?.kill('SIGCONT');
  }
}

/** Starts a server that owns the folder, and resolves with what ends both. A failed start does that itself. */
export async function startWithFolder(
  server: ServerProcess,
  folder: string,
): Promise<() => Promise<void>> {
  const remove = async (): Promise<void> => {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  };
  try {
    await server.start();
  } catch (error) {
    await remove();
    throw error;
  }
  return remove;
}
