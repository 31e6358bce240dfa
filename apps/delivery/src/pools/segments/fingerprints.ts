import type { KeyPool } from '#libs/contracts';
import { hmacSha256 } from '#libs/kernel';
import type { Keyring } from '#libs/runtime/secrets';

export const FINGERPRINT_BYTES = 12;
const FIRST_CAPACITY = 1024;

export type Fingerprinter = (key: string) => Buffer;

/** Keyed for each pool, by the master key of its creation, so a rotation changes no fingerprint. */
export function fingerprinterOf(pool: KeyPool, keyring: Keyring): Fingerprinter {
  const secret = hmacSha256(keyring.derive('pool-fingerprint', pool.secretKeyId), pool.poolId);
  return (key) => hmacSha256(secret, key).subarray(0, FINGERPRINT_BYTES);
}

/** Numbers fingerprints in the order of their arrival. A million take 20 MB, and no object each. */
export class FingerprintSet {
  size = 0;
  private bytes = Buffer.alloc(FIRST_CAPACITY * FINGERPRINT_BYTES);
  /** Open addressing, at most half full. A slot holds a number plus one, or zero. */
  private slots = new Uint32Array(FIRST_CAPACITY * 2);

  /** False if it is there already. */
  add(fingerprint: Buffer): boolean {
    if (this.size * FINGERPRINT_BYTES === this.bytes.length) this.grow();
    const slot = this.slotOf(fingerprint);
    if (this.slots[slot]) return false;
    this.bytes.set(fingerprint, this.size * FINGERPRINT_BYTES);
    this.slots[slot] = ++this.size;
    return true;
  }

  numberOf(fingerprint: Buffer): number | undefined {
    const entry = this.slots[this.slotOf(fingerprint)];
    return entry ? entry - 1 : undefined;
  }

  at(number: number): Buffer {
    return this.bytes.subarray(number * FINGERPRINT_BYTES, (number + 1) * FINGERPRINT_BYTES);
  }

  private slotOf(fingerprint: Buffer): number {
    const mask = this.slots.length - 1;
    const start = fingerprint.readUInt32LE(0);
    for (let slot = start & mask; ; slot = (slot + 1) & mask) {
      const entry = this.slots[slot];
      if (!entry) return slot;
      const isAlike = this.bytes.readUInt32LE((entry - 1) * FINGERPRINT_BYTES) === start;
      if (isAlike && this.at(entry - 1).equals(fingerprint)) return slot;
    }
  }

  private grow(): void {
    this.bytes = Buffer.concat([this.bytes], this.bytes.length * 2);
    this.slots = new Uint32Array(this.slots.length * 2);
    for (let number = 0; number < this.size; number++) {
      this.slots[this.slotOf(this.at(number))] = number + 1;
    }
  }
}
