import { createHash } from 'node:crypto';
import type { ReconnectingClient } from './reconnecting-client.js';
import { isReplyError } from './connection.js';

export type Argument = string | number;

/** A Lua script, which Redis runs as one step. */
export class Script<Reply> {
  private readonly digest: string;

  constructor(private readonly source: string) {
    this.digest = createHash('sha1').update(source).digest('hex');
  }

  async run(redis: ReconnectingClient, keys: string[], values: Argument[]): Promise<Reply> {
    // Redis does not undo a script that fails halfway, so what could fail one is caught here.
    if (values.some((value) => typeof value !== 'string' && !Number.isFinite(value))) {
      throw new TypeError('A script takes only strings and finite numbers');
    }
    const parameters = [keys.length, ...keys, ...values];
    return redis.send(async (client) => {
      try {
        return (await client.call('EVALSHA', [this.digest, ...parameters])) as Reply;
      } catch (error) {
        // This reply proves that nothing ran, so the script cannot run twice.
        if (!isReplyError(error) || !error.message.startsWith('NOSCRIPT')) throw error;
        return (await client.call('EVAL', [this.source, ...parameters])) as Reply;
      }
    });
  }
}
