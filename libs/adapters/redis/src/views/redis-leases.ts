import { type Lease, Leases } from '#libs/ports';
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

  async find(name: string, now: number): Promise<Lease | undefined> {
    const key = this.keys.lease(name);
    const [holder, end] = await this.redis.send((client) => client.hmget(key, 'holder', 'until'));
    const until = Number(end);
    return typeof holder === 'string' && until > now ? { holder, until } : undefined;
  }

  async release(name: string, holder: string): Promise<void> {
    await RELEASE.run(this.redis, [this.keys.lease(name)], [holder]);
  }
}
