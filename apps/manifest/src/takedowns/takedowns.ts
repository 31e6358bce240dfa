import { Injectable } from '@nestjs/common';
import {
  type Manifest,
  MANIFEST_FOLD,
  type ManifestEvent,
  SERVICE_WEBHOOKS,
} from '#libs/contracts';
import { TakedownMail } from '#libs/domain/directory';
import { Clock, notFound } from '#libs/kernel';
import { type Announced, type Announcer, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Site } from '#libs/runtime/settings';
import { Images } from '../images/images.js';
import { Manifests } from '../manifests/manifests.js';
import { restore, takeDown } from './takedown.decider.js';
import { presentToOperator } from './takedown.dto.js';

@Injectable()
export class Takedowns {
  constructor(
    private readonly manifests: Manifests,
    private readonly images: Images,
    private readonly webhooks: WebhookRaiser,
    private readonly mail: TakedownMail,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  async get(merchantId: string, id: string): Promise<Manifest> {
    const manifest = await this.manifests.find(id);
    if (manifest?.merchantId !== merchantId) throw notFound('service', id);
    return manifest;
  }

  /** A repeat finishes one that broke off. */
  async takeDown(service: Manifest, reason: string): Promise<Manifest> {
    const after = await this.change(service, reason, (latest, now) =>
      takeDown(latest, reason, now),
    );
    await this.images.takeDownCover(after);
    return after;
  }

  restore(service: Manifest): Promise<Manifest> {
    return this.change(service, undefined, restore);
  }

  private change(
    { serviceId }: Manifest,
    reason: string | undefined,
    decide: (manifest: Manifest, now: number) => ManifestEvent[],
  ): Promise<Manifest> {
    const announcer: Announcer<Manifest & Announced, ManifestEvent> = {
      evolve: (manifest, event) => ({ webhookCount: 0, ...MANIFEST_FOLD.evolve(manifest, event) }),
      webhookType: ({ type }) => SERVICE_WEBHOOKS[type],
      present: (manifest) => presentToOperator(manifest, this.site),
    };
    return this.manifests.repository.update(serviceId, (manifest) => {
      const events = decide(manifest, this.clock.now());
      if (events.length === 0) return [];
      const { name, webhookCount = 0 } = manifest;
      const path = `services/${serviceId}`;
      const mail = this.mail.request(manifest, { object: 'service', name, path, reason });
      return this.webhooks.announce(announcer, { ...manifest, webhookCount }, [...events, mail]);
    });
  }
}
