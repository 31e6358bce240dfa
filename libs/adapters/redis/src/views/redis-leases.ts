import { Leases } from '#libs/ports';
import type { ReconnectingClient } from '../connection/reconnecting-client.js';
import { Script } from '../connection/script.js';
import { expiryMs, type Keys } from '../keys.js';

const HOLD = new Script<0 | 1>(`
local holder, now, heldUntil, expiryMs = unpack(ARGV)
local running = redis.call('HMGET', KEYS[1], 'holder', 'until')
if running[1] and running[1] ~= holder and tonumber(running[2]) > tonumber(now) then return 0 end
redis.call('HSET', KEYS[1], 'holder', holder, 'until', heldUntil)
redis.call('PEXPIRE', KEYS[1], expiryMs)
return 1
`);

const RELEASE = new Script<null>(`
if redis.call('HGET', KEYS[1], 'holder') == ARGV[1] then redis.call('UNLINK', KEYS[1]) end
`);

export class RedisLeases extends Leases {
  constructor(
    private readonly redis: ReconnectingClient,
    private readonly keys: Keys,
  ) {
    super();
  }

  async hold(name: string, holder: string, now: number, until: number): Promise<boolean> {
    const values = [holder, now, until, expiryMs(until - now)];
    return (await HOLD.run(this.redis, [this.keys.lease(name)], values)) === 1;
  }

  async isHeld(name: string, now: number): Promise<boolean> {
    const until = await this.redis.send((client) => client.hget(this.keys.lease(name), 'until'));
    return until !== null && Number(until) > now;
  }

  async release(name: string, holder: string): Promise<void> {
    await RELEASE.run(this.redis, [this.keys.lease(name)], [holder]);
  }
}
