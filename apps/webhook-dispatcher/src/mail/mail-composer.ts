import { Injectable } from '@nestjs/common';
import {
  isMemberMail,
  isMerchantMail,
  type MailBody,
  type MemberMailBody,
  type MerchantMailBody,
  type MerchantMailFacts,
} from '#libs/contracts';
import type { BuyerKey } from '#libs/domain/buyers';
import { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { Site } from '#libs/runtime/settings';
import { CallBodies, type Carrier } from '../calls/call-bodies.js';
import type { Call } from '../calls/call.decider.js';
import { renderMerchantMail } from './templates/merchant-mail.js';
import { type RenderedMail, renderMail } from './templates/render.js';

export interface OpenedMail {
  /** Undefined once the buyer has been erased. */
  body: MailBody | MemberMailBody | MerchantMailBody | undefined;
  key: BuyerKey;
}

/** A mail is stored as facts, and put into words whenever it is sent or shown. */
@Injectable()
export class MailComposer {
  constructor(
    private readonly bodies: CallBodies,
    private readonly merchants: MerchantDirectory,
    private readonly services: ServiceDirectory,
    private readonly site: Site,
  ) {}

  /** `request` saves reading the event, for a caller who has it. */
  async open(call: Call, request?: Carrier): Promise<OpenedMail> {
    const { json, key } = await (request ? this.bodies.bodyOf(request) : this.bodies.open(call));
    const body =
      json === undefined
        ? undefined
        : (JSON.parse(json) as MailBody | MemberMailBody | MerchantMailFacts);
    if (!body || 'to' in body) return { key, body };
    return { key, body: { ...body, to: (await this.merchants.addressOf(call.merchantId)) ?? '' } };
  }

  async render(call: Call, body: NonNullable<OpenedMail['body']>): Promise<RenderedMail> {
    if (isMemberMail(body) || isMerchantMail(body)) return renderMerchantMail(body, call.livemode);
    const { livemode, paymentIntentId, subscriptionId, serviceId } = call;
    const service = await this.services.find(call, existing(serviceId));
    return renderMail(body, {
      seller: await this.merchants.sellerOf(call),
      serviceName: service?.name,
      livemode,
      paymentIntentId,
      subscriptionId,
      findUrl: `${this.site.url}/purchases/find/${existing(serviceId)}`,
    });
  }
}
