import { Injectable } from '@nestjs/common';
import { hasName, type Manifest, MANIFEST_FOLD, type ManifestEvent } from '#libs/contracts';
import { Blocks } from '#libs/domain/fulfillment';
import {
  backoffMs,
  belongsTo,
  Clock,
  isServiceId,
  KeyedMutex,
  notFound,
  pause,
  Refusal,
  type Scope,
  scopeKey,
  Unavailable,
} from '#libs/kernel';
import {
  type Created,
  Idempotency,
  Journal,
  type ReadModel,
  type Repository,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Images } from '../images/images.js';
import { type Action, ClaimLost, move, type Save, save } from './manifest.decider.js';
import type { SaveServiceRequest } from './manifest.dto.js';
import { changesFrom } from './manifest.mapper.js';
import { MANIFESTS } from './manifests.projection.js';
import { ServiceNames } from './service-names.js';
import { type Changes, mergeTerms } from './terms.js';

const MAX_LOST_CLAIMS = 12;

type Target = Pick<Save, 'serviceId' | 'claimedIn'>;

@Injectable()
export class Manifests {
  readonly list: ReadModel<Manifest, ManifestEvent>;
  readonly repository: Repository<Manifest, ManifestEvent>;
  private readonly names: ServiceNames;
  private readonly mutex = new KeyedMutex();

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly idempotency: Idempotency,
    private readonly blocks: Blocks,
    private readonly images: Images,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(MANIFEST_FOLD);
    this.names = new ServiceNames(journal, this.repository, clock);
    this.list = workers.readModel(MANIFESTS);
  }

  /** Updates the service with the request's id or name, or else registers one. */
  save(owner: Scope, request: SaveServiceRequest, key?: string): Promise<Created<Manifest>> {
    return this.mutex.run(scopeKey(owner), async () => {
      for (let losses = 1; losses <= MAX_LOST_CLAIMS; losses++) {
        try {
          return await this.trySaving(owner, request, key);
        } catch (error) {
          if (!(error instanceof ClaimLost)) throw error;
          await pause(backoffMs(losses, 2, 200));
        }
      }
      throw new Unavailable('service name');
    });
  }

  /** Of any owner. A deleted service is not found. */
  async find(id: string): Promise<Manifest | undefined> {
    const manifest = isServiceId(id) ? await this.repository.load(id.toLowerCase()) : undefined;
    return manifest?.status === 'deleted' ? undefined : manifest;
  }

  async get(owner: Scope, id: string): Promise<Manifest> {
    const manifest = await this.find(id);
    if (!belongsTo(manifest, owner)) throw notFound('service', id);
    return manifest;
  }

  async move(owner: Scope, id: string, action: Action): Promise<Manifest> {
    const { serviceId } = await this.get(owner, id);
    return this.repository.update(serviceId, (manifest) =>
      move(manifest, action, this.clock.now()),
    );
  }

  private trySaving(
    owner: Scope,
    request: SaveServiceRequest,
    key?: string,
  ): Promise<Created<Manifest>> {
    return this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'registerService',
      key,
      request,
      repository: this.repository,
      describe: ({ name }) => ({ name }),
      plan: async () => {
        await this.images.accept(owner, request.cover_id, 'cover_id');
        const changes = await changesFrom(request, owner, this.keyring, this.blocks);
        const target = await (request.id === undefined
          ? this.targetByName(owner, changes)
          : this.targetById(owner, request.id, changes));
        return {
          id: target.serviceId,
          decide: (manifest) =>
            save(manifest, { ...owner, ...target, changes, now: this.clock.now() }),
        };
      },
    });
  }

  // Both check the terms before they claim a name, so that a refused request leaves no event.
  private async targetByName(owner: Scope, changes: Changes): Promise<Target> {
    const { name } = changes;
    if (name === undefined) {
      throw new Refusal('invalid_request', 'name is required, unless id is given.', {
        field: 'name',
      });
    }
    const holder = await this.names.holder(owner, name);
    mergeTerms(holder, changes);
    if (holder) return { serviceId: holder.serviceId };
    const { serviceId, nameEpoch } = await this.names.claimForNew(owner, name);
    return { serviceId, claimedIn: nameEpoch };
  }

  private async targetById(owner: Scope, id: string, changes: Changes): Promise<Target> {
    const manifest = await this.get(owner, id);
    const { serviceId } = manifest;
    const { name } = mergeTerms(manifest, changes);
    if (hasName(manifest, name)) return { serviceId };
    return { serviceId, claimedIn: (await this.names.claimFor(manifest, name)).nameEpoch };
  }
}
