import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { ChannelDirectory, ChannelRefusal, definitionOf } from '#libs/channels';
import {
  CHANNEL_ACCOUNTS_FOLD,
  type ChannelAccount,
  type ChannelAccountEvent,
  type ChannelAccounts,
  publicIdOfAccount,
  sealedAs,
} from '#libs/contracts';
import {
  Clock,
  existing,
  invalidField,
  type JsonObject,
  newId,
  notFound,
  Refusal,
  type Scope,
  scopeKey,
} from '#libs/kernel';
import {
  type Created,
  Idempotency,
  Journal,
  type Repository,
  retryOnConflict,
} from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { AccountVerification } from './account-verification.js';
import { type AccountTerms, connect, remove, update } from './account.decider.js';
import type { ConnectChannelRequest, UpdateChannelRequest } from './account.dto.js';
import { checkCredentials, tryAtChannel, turnedDown } from './credential-check.js';

@Injectable()
export class ConnectedAccounts {
  private readonly repository: Repository<ChannelAccounts, ChannelAccountEvent>;

  constructor(
    journal: Journal,
    private readonly directory: ChannelDirectory,
    private readonly idempotency: Idempotency,
    private readonly verification: AccountVerification,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(CHANNEL_ACCOUNTS_FOLD);
  }

  /** Newest first. Test mode has none. */
  async active({ merchantId, livemode }: Scope): Promise<ChannelAccount[]> {
    const all = livemode ? await this.repository.load(merchantId) : undefined;
    return (all?.accounts ?? []).filter(({ removedAt }) => !removedAt).reverse();
  }

  async get(owner: Scope, id: string): Promise<ChannelAccount> {
    const account = (await this.active(owner)).find((one) => publicIdOfAccount(one) === id);
    if (!account) throw notFound('channel account', id);
    return account;
  }

  async connect(
    owner: Scope,
    request: ConnectChannelRequest,
    key?: string,
  ): Promise<Created<ChannelAccount>> {
    if (!owner.livemode) {
      throw new Refusal(
        'live_mode_only',
        'Test mode simulates every channel and needs no credentials. Use a live key.',
      );
    }
    const { result, replayed } = await this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'connectChannel',
      key,
      request,
      repository: this.repository,
      describe: (all) => ({ channel: lastChanged(all).channel }),
      plan: async () => {
        const { channel, credentials, notify_url: notifyUrl } = request;
        const terms = await this.termsFor(owner, channel, credentials, notifyUrl);
        return { id: owner.merchantId, decide: (all) => connect(all, terms, this.clock.now()) };
      },
    });
    return { result: lastChanged(result), replayed };
  }

  /** The request's fields are merged into the stored ones, so it starts anew if those change meanwhile. */
  update(owner: Scope, id: string, request: UpdateChannelRequest): Promise<ChannelAccount> {
    return retryOnConflict(async () => {
      const before = await this.repository.loadStream(owner.merchantId);
      const account = await this.get(owner, id);
      const credentials = { ...this.directory.credentialsOf(account), ...request.credentials };
      const notifyUrl = request.notify_url ?? this.directory.notifyUrl(account);
      const terms = await this.termsFor(owner, account.channel, credentials, notifyUrl);
      const events = update(before.state, id, terms, this.clock.now());
      const after = await this.repository.append(owner.merchantId, before, events);
      return lastChanged(existing(after.state));
    });
  }

  async remove(owner: Scope, id: string): Promise<ChannelAccount> {
    const { accountId } = await this.get(owner, id);
    const { accounts } = await this.repository.update(owner.merchantId, (all) =>
      remove(all, accountId, this.clock.now()),
    );
    return existing(accounts.find((one) => one.accountId === accountId));
  }

  private async termsFor(
    owner: Scope,
    channel: string,
    given: JsonObject,
    notifyUrl: string | undefined,
  ): Promise<AccountTerms> {
    const { merchantId } = owner;
    const definition = definitionOf(channel);
    const { credentials, identity, mode } = checkCredentials(definition, given, this.clock.now());
    if (notifyUrl && /[?#]/.test(notifyUrl)) {
      throw invalidField('notify_url', 'must have no query: channels do not keep one');
    }
    // The gateway's own URL is not stored, so that it follows ITPAY_PUBLIC_URL.
    const isOwn = !notifyUrl || notifyUrl === this.directory.noticeUrl({ merchantId, channel });
    const access = {
      merchantId,
      channel,
      sealedCredentials: this.keyring.seal(
        JSON.stringify(credentials),
        sealedAs('channel-credentials', owner),
      ),
      sealedNotifyUrl: isOwn
        ? undefined
        : this.keyring.seal(notifyUrl, sealedAs('call-url', owner)),
    };
    const failure = await tryAtChannel(
      this.directory.connect(access),
      definition,
      this.clock.now(),
    );
    if (failure instanceof ChannelRefusal) {
      await this.noteRefusal(owner, credentials, failure);
      throw turnedDown(definition, failure);
    }
    return {
      ...access,
      accountId: newId('ch'),
      identity,
      mode,
      credentialNames: Object.keys(credentials),
      unverifiedBecause: failure?.message,
    };
  }

  /** A mistyped change says nothing against the stored credentials, but a test of those very ones does. */
  private async noteRefusal(
    owner: Scope,
    tried: JsonObject,
    { message }: ChannelRefusal,
  ): Promise<void> {
    const stored = (await this.active(owner)).find((account) =>
      isDeepStrictEqual(this.directory.credentialsOf(account), tried),
    );
    if (stored)
      await this.verification.record(stored, { operation: 'query', refusedBecause: message });
  }
}

function lastChanged({ accounts }: ChannelAccounts): ChannelAccount {
  return existing(accounts.at(-1));
}
