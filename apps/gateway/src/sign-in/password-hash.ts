import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { KeyedMutex } from '#libs/kernel';

/** One of OWASP's equivalent settings, at 32 MiB. They are stored with the hash, so they can be raised. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const HASH_BYTES = 32;

/** One at a time: the thread pool also serves every download. */
const mutex = new KeyedMutex();

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  const options = { ...cost, maxmem: 256 * cost.N * cost.r };
  return mutex.run(
    '',
    () =>
      new Promise((resolve, reject) => {
        scrypt(password.normalize('NFKC'), salt, HASH_BYTES, options, (error, key) =>
          error ? reject(error) : resolve(key),
        );
      }),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const hash = await derive(password, salt, COST);
  return JSON.stringify({ ...COST, salt: salt.toString('hex'), hash: hash.toString('hex') });
}

/** Takes as long with no hash as with one, so that the time does not tell who has an account. */
export async function passwordMatches(
  password: string,
  stored: string | undefined,
): Promise<boolean> {
  if (stored === undefined) return hashPassword(password).then(() => false);
  const { salt, hash, ...cost } = JSON.parse(stored) as typeof COST & {
    salt: string;
    hash: string;
  };
  return timingSafeEqual(
    await derive(password, Buffer.from(salt, 'hex'), cost),
    Buffer.from(hash, 'hex'),
  );
}
