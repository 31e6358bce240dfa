import { Injectable } from '@nestjs/common';
import { Clock, existing, invalidField, newId, sha256Hex, timestamp } from '#libs/kernel';
import { Idempotency, Journal, type Repository } from '#libs/runtime/event-sourcing';
import type { IdempotentRequest } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { KeyGenerator } from '../keys/key-generator.js';
import type { Operator } from './operator.js';
import * as rules from './token.decider.js';
import { type CreateTokenRequest, type NewTokenView, presentToken } from './token.dto.js';

/** One stream has them all, so that they can be listed and revoked while the read models are down. */
const STREAM_ID = 'operator';
const PREFIX = 'opt_';
/** A time with an offset could otherwise reach a year that RFC 3339 cannot write. */
const LATEST_EXPIRY = Date.UTC(9999, 0);

/** The operators' named tokens. */
@Injectable()
export class Tokens {
  private readonly repository: Repository<rules.Token[], rules.TokenEvent>;

  constructor(
    journal: Journal,
    private readonly idempotency: Idempotency,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(rules.TOKENS_FOLD);
  }

  /** Oldest first, with those that have ended. */
  async all(): Promise<rules.Token[]> {
    return (await this.repository.load(STREAM_ID)) ?? [];
  }

  async find(id: string): Promise<rules.Token | undefined> {
    return (await this.all()).find((token) => token.id === id);
  }

  async findByText(text: string): Promise<rules.Token | undefined> {
    if (!text.startsWith(PREFIX)) return undefined;
    const hash = sha256Hex(text);
    return (await this.all()).find((token) => token.hash === hash);
  }

  async issue(
    by: Operator,
    credential: string,
    request: CreateTokenRequest,
    repeat: IdempotentRequest,
  ): Promise<NewTokenView> {
    if ((request.expires_at ?? 0) > LATEST_EXPIRY) {
      throw invalidField('expires_at', 'must be before the year 9999');
    }
    const generator = new KeyGenerator(this.keyring, credential, repeat.key);
    const textOf = (id: string): string => PREFIX + generator.secretOf(id);
    const tokenId = newId('tok');
    const wanted = {
      tokenId,
      tokenHash: sha256Hex(textOf(tokenId)),
      hint: textOf(tokenId).slice(-4),
      name: request.name.trim(),
      scopes: request.scopes,
      ipAllowlist: request.ip_whitelist ?? by.ipAllowlist,
      expiresAt: request.expires_at === undefined ? by.expiresAt : timestamp(request.expires_at),
    };
    const tokens = repeat.answer(
      await this.idempotency.create({
        owner: generator.owner,
        operation: 'createToken',
        key: repeat.key,
        request,
        repository: this.repository,
        describe: (first) => ({ id: existing(first.at(-1)).id }),
        plan: () => ({
          id: STREAM_ID,
          decide: (before) => rules.issueToken(before, by, wanted, this.clock.now()),
        }),
      }),
    );
    const token = existing(tokens.at(-1));
    return Object.assign(presentToken(token, this.clock.now()), { token: textOf(token.id) });
  }

  async revoke(by: Operator, id: string): Promise<rules.Token> {
    const tokens = await this.repository.execute(STREAM_ID, (before) =>
      rules.revokeToken(rules.tokenOf(before, id), by, this.clock.now()),
    );
    return rules.tokenOf(tokens, id);
  }
}
