import { Injectable } from '@nestjs/common';
import { type EventIn, sealedAs } from '#libs/contracts';
import { Clock, existing, type Scope } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';

/** One mode's secrets, sealed. */
interface Secrets {
  webhook: string;
  receipt: string;
  outgoing?: { webhook: string; until: string };
}

type ByMode = Partial<Record<'live' | 'test', Secrets>>;

function modeOf({ livemode }: { livemode: boolean }): keyof ByMode {
  return livemode ? 'live' : 'test';
}

function evolve(secrets: ByMode | undefined = {}, event: EventIn<'merchant'>): ByMode {
  if (event.type === 'MerchantSecretsIssued') {
    const issued = { webhook: event.sealedWebhookSecret, receipt: event.sealedReceiptSecret };
    return { ...secrets, [modeOf(event)]: issued };
  }
  if (event.type !== 'WebhookSecretRotated') return secrets;
  const { webhook, receipt } = existing(secrets[modeOf(event)]);
  const outgoing = { webhook, until: event.overlapEndsAt };
  return { ...secrets, [modeOf(event)]: { webhook: event.sealedWebhookSecret, receipt, outgoing } };
}

/** A merchant's signing secrets, read from the stream that gateway writes. */
@Injectable()
export class MerchantSecrets {
  private readonly merchants: StreamReader<ByMode>;

  constructor(
    journal: Journal,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.merchants = journal.reader({ category: 'merchant', evolve });
  }

  /** During a rotation the old one comes last, as the protocol's verifier keeps only the last. */
  async webhookSecrets(owner: Scope): Promise<string[]> {
    const { webhook, outgoing } = await this.of(owner);
    const overlaps = outgoing && this.clock.now() < Date.parse(outgoing.until);
    return (overlaps ? [webhook, outgoing.webhook] : [webhook]).map((sealed) =>
      this.keyring.open(sealed, sealedAs('webhook-secret', owner)),
    );
  }

  async receiptSecret(owner: Scope): Promise<string> {
    return this.keyring.open((await this.of(owner)).receipt, sealedAs('receipt-secret', owner));
  }

  private async of(owner: Scope): Promise<Secrets> {
    return existing((await this.merchants.load(owner.merchantId))?.[modeOf(owner)]);
  }
}
