import { Agent } from 'node:http';
import { Agent as SecureAgent } from 'node:https';

/** A download holds its socket for as long as its reader takes, so a cap would let a few block all. */
const POOL = { keepAlive: true, maxSockets: Infinity, maxFreeSockets: 32 };

/** The pools of connections to the server. */
export class Agents {
  readonly http = new Agent(POOL);
  readonly https = new SecureAgent(POOL);

  /** Whatever silenced one connection, such as a firewall that forgot it, has hit the idle ones too. */
  closeIdle(): void {
    for (const { freeSockets } of [this.http, this.https]) {
      for (const socket of Object.values(freeSockets).flat()) socket?.destroy();
    }
  }
}
