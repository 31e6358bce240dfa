import { Injectable } from '@nestjs/common';
import type { Manifest, Payer, Payment } from '#libs/contracts';
import {
  buyerIndex,
  type BuyerKey,
  BuyerKeys,
  BuyerPayments,
  keyedTerm,
  newestFirst,
  normalName,
  requestMail,
} from '#libs/domain/buyers';
import {
  Clock,
  DAY_MS,
  exactTime,
  existing,
  hmacSha256,
  HOUR_MS,
  isId,
  newId,
  Refusal,
  type Scope,
  scopeKey,
  scopeOf,
  secretsEqual,
} from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { Journal, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { complete, isOpen, type Lookup, type LookupEvent } from './lookup.decider.js';
import { LOOKUPS } from './lookups.projection.js';

const MAX_PURCHASES = 1000;
const SECRET_MARK = '_secret_';
/** For one address at one merchant. Whoever uses them up has sent its owner links that work. */
const MAIL_LIMITS = [
  { limit: 3, windowMs: HOUR_MS },
  { limit: 10, windowMs: DAY_MS },
];

/** "Find my purchases". A job does the finding, since no buyer's request may wait on a list. */
@Injectable()
export class Lookups {
  private readonly repository: Repository<Lookup, LookupEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly buyers: BuyerKeys,
    private readonly ofBuyers: BuyerPayments,
    private readonly rateLimiter: RateLimiter,
    private readonly keyring: Keyring,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(LOOKUPS.fold);
    workers.runJobs({
      service: 'payment-intent',
      queue: LOOKUPS.name,
      concurrency: 16,
      laneConcurrency: 4,
      run: async (id) => {
        const lookup = existing(await this.repository.load(id));
        if (isOpen(lookup)) await this.answer(lookup);
        return undefined;
      },
    });
  }

  /** Makes the same reads and the same append for an unknown address, which would otherwise be quicker. */
  async request(service: Manifest, email: string, locale?: string): Promise<void> {
    const owner = scopeOf(service);
    const isAllowed = await this.isWithinLimits(owner, email);
    const known = await this.buyers.idsOf(owner, email);
    const key = await this.buyers.find(owner, known[0] ?? newId('bk'));
    const isWanted = isAllowed && !key.isErased;
    const { sealedPersonal } = key.sealPersonal(owner, { payer: { email, locale } });
    const lookupId = newId('lk');
    await this.repository.execute(lookupId, () => [
      {
        type: 'LookupRequested',
        ...owner,
        lookupId,
        serviceId: service.serviceId,
        buyerKeyIds: isWanted ? known : [],
        sealedPersonal: isWanted ? sealedPersonal : undefined,
        secretKeyId: this.keyring.currentKeyId,
        requestedAt: exactTime(this.clock.now()),
      },
    ]);
  }

  /** The lookup whose link has this token. */
  async open(token: string): Promise<Required<Pick<Lookup, 'found'>> & Lookup> {
    const id = token.split('_', 2).join('_');
    const lookup = isId('lk', id) ? await this.repository.load(id) : undefined;
    if (!lookup?.found || !secretsEqual(token, this.tokenOf(lookup))) {
      // Only the mail has a lookup's id, so whoever has it may learn whom to ask for a new link.
      const details = lookup?.found && { service_id: lookup.serviceId };
      const message = 'token is not that of a mailed link. Copy the whole link.';
      throw new Refusal('not_found', message, details);
    }
    const { found, serviceId } = lookup;
    if (this.clock.now() >= Date.parse(found.expiresAt) || (await this.keyOf(lookup)).isErased) {
      const message = 'This link has expired. Ask for a new one.';
      throw new Refusal('link_expired', message, { service_id: serviceId });
    }
    return { ...lookup, found };
  }

  private async answer(lookup: Lookup): Promise<void> {
    const key = await this.keyOf(lookup);
    const { payer } = key.reveal<Lookup & { payer?: Payer }>(lookup);
    const purchases = payer?.email ? await this.purchasesOf(lookup, payer.email) : [];
    const ids = purchases.map(({ paymentIntentId }) => paymentIntentId);
    // A URL's fragment is not sent to servers, so the token stays out of their logs.
    const url = `${this.site.url}/purchases#${this.tokenOf(lookup)}`;
    const mail = (expiresAt: string): LookupEvent[] =>
      requestMail(key, lookup, { kind: 'purchases', url, expiresAt });
    await this.repository.update(lookup.lookupId, (latest) =>
      complete(latest, ids, mail, this.clock.now()),
    );
  }

  private async purchasesOf(lookup: Lookup, email: string): Promise<Payment[]> {
    const request = { offset: 0, limit: MAX_PURCHASES };
    const pages = await this.ofBuyers.list.pages(
      lookup.buyerKeyIds.map((id) => [buyerIndex(lookup, id, 'paid'), request]),
    );
    const paid = pages.flatMap(({ items }) => items).sort(newestFirst);
    const revealed = await Promise.all(paid.map((payment) => this.buyers.reveal(payment)));
    // An address in `metadata` is the merchant's own note, and need not be that of the one who paid.
    return revealed
      .filter(({ payer }) => normalName(payer?.email ?? payer?.humanId ?? '') === normalName(email))
      .slice(0, MAX_PURCHASES);
  }

  private keyOf(lookup: Lookup): Promise<BuyerKey> {
    return this.buyers.of({ ...scopeOf(lookup), buyerKeyId: lookup.buyerKeyIds[0] });
  }

  private tokenOf({ lookupId, secretKeyId }: Lookup): string {
    const key = this.keyring.derive('purchases-token', secretKeyId);
    return lookupId + SECRET_MARK + hmacSha256(key, lookupId).toString('hex', 0, 24);
  }

  private async isWithinLimits(owner: Scope, email: string): Promise<boolean> {
    const address = `${scopeKey(owner)}:${keyedTerm(this.keyring, owner, normalName(email))}`;
    for (const rule of MAIL_LIMITS) {
      const name = `lookup:${rule.windowMs}:${address}`;
      if (!(await this.rateLimiter.take(name, rule, this.clock.now())).allowed) return false;
    }
    return true;
  }
}
