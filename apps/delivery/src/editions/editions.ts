import { Injectable } from '@nestjs/common';
import {
  EDITION_WEBHOOKS,
  type Fulfillment,
  type Manifest,
  type Payment,
  type PaymentEvent,
  PAYMENTS_READ_MODEL,
  serviceIndex,
  takenDown,
} from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { GoodsDirectory } from '#libs/domain/goods';
import {
  belongsTo,
  Clock,
  isId,
  newId,
  notFound,
  Refusal,
  type Scope,
  scopeKey,
  scopeOf,
  timestamp,
} from '#libs/kernel';
import {
  type Announcer,
  type Created,
  Idempotency,
  Journal,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { editionTerms } from './edition-terms.js';
import { type CreateEditionRequest, presentEdition } from './edition.dto.js';
import { type Edition, EDITION_FOLD, type EditionEvent } from './edition.state.js';
import { EDITIONS } from './editions.projection.js';

const ANNOUNCER: Announcer<Edition, EditionEvent> = {
  ...EDITION_FOLD,
  webhookType: ({ type }) => EDITION_WEBHOOKS[type],
  present: presentEdition,
};

@Injectable()
export class Editions {
  readonly repository: Repository<Edition, EditionEvent>;
  readonly list: ReadModel<Edition, EditionEvent>;
  private readonly payments: ReadModel<Payment, PaymentEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly services: ServiceDirectory,
    private readonly goods: GoodsDirectory,
    private readonly idempotency: Idempotency,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(EDITION_FOLD);
    this.list = workers.readModel(EDITIONS);
    this.payments = workers.readModelOf(PAYMENTS_READ_MODEL);
  }

  create(owner: Scope, request: CreateEditionRequest, key?: string): Promise<Created<Edition>> {
    return this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'createEdition',
      key,
      request,
      repository: this.repository,
      describe: ({ serviceId }) => ({ service_id: serviceId }),
      plan: async (reservedId) => {
        const service = await this.serviceOf(owner, request.service_id);
        const { serviceId } = service;
        const terms = editionTerms(service, request);
        await this.assertAvailable(owner, terms.fulfillment);
        const paid = serviceIndex(owner, serviceId, 'succeeded');
        const { total } = await this.payments.page(paid, { offset: 0, limit: 1 });
        const id = reservedId ?? newId('ed');
        const started: EditionEvent = {
          type: 'EditionStarted',
          ...scopeOf(owner),
          editionId: id,
          serviceId,
          ...terms,
          note: request.note,
          total,
          startedAt: timestamp(this.clock.now()),
        };
        return { id, isNew: reservedId === undefined, decide: () => [started] };
      },
    });
  }

  async get(owner: Scope, id: string): Promise<Edition> {
    const edition = isId('ed', id) ? await this.repository.load(id) : undefined;
    if (!belongsTo(edition, owner)) throw notFound('edition', id);
    return edition;
  }

  change(id: string, decide: (edition: Edition, now: number) => EditionEvent[]): Promise<Edition> {
    return this.repository.update(id, (edition) =>
      this.webhooks.announce(ANNOUNCER, edition, decide(edition, this.clock.now())),
    );
  }

  private async serviceOf(owner: Scope, id: string): Promise<Manifest> {
    const service = await this.services.find(owner, id);
    if (service && service.status !== 'deleted') return service;
    const message = `service_id names none of your ${owner.livemode ? 'live' : 'test'} services.`;
    throw new Refusal('service_not_found', message, { field: 'service_id' });
  }

  private async assertAvailable(owner: Scope, file: Fulfillment): Promise<void> {
    const reason = await this.goods.unavailableReason(owner, file);
    if (!reason) return;
    if (reason === 'taken_down') throw takenDown('file');
    throw new Refusal('invalid_state', `This service's file is ${reason}. Upload it again first.`);
  }
}
