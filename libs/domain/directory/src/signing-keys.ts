import { Injectable } from '@nestjs/common';
import {
  type EventIn,
  type Installation,
  INSTALLATION_FOLD,
  NEW_INSTALLATION,
} from '#libs/contracts';
import {
  Clock,
  existing,
  MINUTE_MS,
  Refusal,
  SECOND_MS,
  timestamp,
  Unavailable,
} from '#libs/kernel';
import { type PublicJwk, ReceiptSigner } from '#libs/protocol';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';

/** The five minutes for which the key set may be cached, and a margin for replicas' clocks. */
const ROTATION_GAP_MS = 6 * MINUTE_MS;
/** How long a replica goes on with the generation that it last read. */
const REREAD_AFTER_MS = SECOND_MS;

/** The labels are part of the stored format. */
function signerFor(keyring: Keyring, masterKeyId: string, generation: number): ReceiptSigner {
  const purpose = generation === 0 ? 'receipt-signing' : `receipt-signing/${generation}`;
  return new ReceiptSigner(keyring.derive(purpose, masterKeyId));
}

/**
 * The keys of every master key up to that generation, the current one first. The next generation is
 * among them, so that a cached set already holds the key that a rotation brings in.
 */
export function publicKeysUpTo(keyring: Keyring, generation: number): PublicJwk[] {
  return signersUpTo(keyring, generation).map(({ jwk }) => jwk);
}

function signersUpTo(keyring: Keyring, generation: number): ReceiptSigner[] {
  const past = Array.from({ length: generation + 1 }, (_, back) => generation - back);
  return keyring.keyIds.flatMap((keyId) =>
    [...past, generation + 1].map((each) => signerFor(keyring, keyId, each)),
  );
}

/** A key may sign only once every cached set holds it. */
export function rotateSigningKey(
  { signingGeneration, signingKeyRotatedAt }: Installation = NEW_INSTALLATION,
  now: number,
): EventIn<'installation'>[] {
  const allowedAt = signingKeyRotatedAt ? Date.parse(signingKeyRotatedAt) + ROTATION_GAP_MS : now;
  if (now < allowedAt) {
    throw new Refusal(
      'invalid_state',
      `The signing key has just been rotated, and cached key sets lack the next one. Try again at ${timestamp(allowedAt)}.`,
    );
  }
  return [
    { type: 'SigningKeyRotated', generation: signingGeneration + 1, rotatedAt: timestamp(now) },
  ];
}

interface Generation {
  number: number;
  signer: ReceiptSigner;
  published: ReceiptSigner[];
}

/** The installation's Ed25519 keys: one for each master key and generation. */
@Injectable()
export class SigningKeys {
  private readonly installation: Repository<Installation, EventIn<'installation'>>;
  private known?: Generation;
  private readAt = -Infinity;

  constructor(
    private readonly keyring: Keyring,
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.installation = journal.repository(INSTALLATION_FOLD);
  }

  async signer(): Promise<ReceiptSigner> {
    return (await this.generation()).signer;
  }

  /** The newest of those keys, for a verifier that cannot learn of a rotation. */
  async signerAmong(kids: string[]): Promise<ReceiptSigner | undefined> {
    return (await this.generation()).published.find(({ jwk }) => kids.includes(jwk.kid));
  }

  /** Every key that has ever signed, so that old receipts verify after a new key takes over. */
  async publicKeys(): Promise<PublicJwk[]> {
    return (await this.generation()).published.map(({ jwk }) => jwk);
  }

  async rotate(): Promise<{ generation: number; kid: string; rotatedAt: string }> {
    const after = await this.installation.execute('main', (before) =>
      rotateSigningKey(before, this.clock.now()),
    );
    const { number, signer } = this.follow(after);
    return {
      generation: number,
      kid: signer.jwk.kid,
      rotatedAt: existing(after?.signingKeyRotatedAt),
    };
  }

  private async generation(): Promise<Generation> {
    if (this.known && performance.now() - this.readAt < REREAD_AFTER_MS) return this.known;
    // Set first, so that other callers do not wait for the store too.
    this.readAt = performance.now();
    try {
      return this.follow(await this.installation.load('main'));
    } catch (error) {
      // The known set holds the next key too, so it can be served through an outage.
      if (error instanceof Unavailable && this.known) return this.known;
      throw error;
    }
  }

  /** Never goes back: a slow read may answer after a rotation. */
  private follow({ signingGeneration: number } = NEW_INSTALLATION): Generation {
    if (!this.known || number > this.known.number) {
      const { keyring } = this;
      const signer = signerFor(keyring, keyring.currentKeyId, number);
      this.known = { number, signer, published: signersUpTo(keyring, number) };
    }
    return this.known;
  }
}
