import { messageOf, Unavailable } from '#libs/kernel';
import { type Command, Connection } from './connection/connection.js';
import { parseRedisUrl, type RedisAddress } from './connection/redis-url.js';
import { expiryMs, Keys } from './keys.js';

/** Asks Redis about itself, each time on a connection of its own. It creates no key. */
export class RedisInspector {
  private readonly address: RedisAddress;
  private readonly keys: Keys;

  constructor(url: string, namespace: string) {
    this.address = parseRedisUrl(url);
    this.keys = new Keys(namespace);
  }

  /** Rejects unless Redis would take a write from a script. `XX` leaves a missing key missing. */
  async probe(): Promise<void> {
    await ask(this.address, async (client) => {
      await client.set(this.keys.probe, '', 'PX', expiryMs(0), 'XX');
      await client.eval('return 1', 0);
    });
  }

  /** The fields of `INFO`. */
  async info(): Promise<Partial<Record<string, string>>> {
    const text = await ask(this.address, (client) => client.info());
    const fields = [...text.matchAll(/^(\w+):(\S*)/gm)];
    return Object.fromEntries(fields.map(([, name = '', value]) => [name, value]));
  }

  async time(): Promise<number> {
    const [seconds] = await ask(this.address, (client) => client.time());
    return Number(seconds) * 1000;
  }

  async hasReadModel(projection: string): Promise<boolean> {
    const key = this.keys.part(projection, 'checkpoint');
    return (await ask(this.address, (client) => client.exists(key))) > 0;
  }

  /** Each sentinel of the URL, with the reason if it could not lead a failover. */
  async sentinels(): Promise<{ address: string; problem?: string }[]> {
    if (!('sentinels' in this.address)) return [];
    const { sentinels, name, tls } = this.address;
    const { sentinelUsername: username, sentinelPassword: password } = this.address;
    return Promise.all(
      sentinels.map(({ host, port }) =>
        ask({ host, port, tls, username, password, database: 0 }, (client) =>
          client.call('SENTINEL', 'CKQUORUM', name),
        ).then(
          () => ({ address: `${host}:${port}` }),
          (error: unknown) => ({
            address: `${host}:${port}`,
            problem: messageOf((error as Unavailable).cause),
          }),
        ),
      ),
    );
  }
}

async function ask<Result>(address: RedisAddress, command: Command<Result>): Promise<Result> {
  const connection = new Connection(address);
  try {
    await connection.open();
    return await connection.send(command);
  } catch (error) {
    throw new Unavailable('Redis', { cause: connection.ended.reason ?? error });
  } finally {
    connection.end(new Error('The connection has been closed'));
  }
}
