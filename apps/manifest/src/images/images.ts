import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import {
  type Image,
  IMAGE_FOLD,
  IMAGE_WEBHOOKS,
  type ImageEvent,
  type Manifest,
  MANIFEST_FOLD,
  type ManifestEvent,
  SHOP_FOLD,
  type ShopProfile,
} from '#libs/contracts';
import { StorageQuota } from '#libs/domain/quota';
import {
  belongsTo,
  Clock,
  contentOf,
  isId,
  KeyedMutex,
  newId,
  notFound,
  Refusal,
  type Scope,
  scopeKey,
  scopeOf,
  sha256Hex,
} from '#libs/kernel';
import { BLOB_FOLDERS, BlobStore } from '#libs/ports';
import {
  type Announced,
  type Announcer,
  type Created,
  Idempotency,
  Journal,
  type ReadModel,
  type Repository,
  type StreamReader,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Site } from '#libs/runtime/settings';
import { coverIndex, SHOP_SERVICES } from '../shop/shop-services.projection.js';
import { imageFormatOf } from './image-format.js';
import {
  add,
  keep,
  KEEP_MS,
  noSuchImage,
  purge,
  remove,
  removeUnused,
  takeDownWith,
} from './image.decider.js';
import { presentImage } from './image.dto.js';
import { IMAGES } from './images.projection.js';

export const MAX_IMAGES = 1000;

const FIRST = { offset: 0, limit: 1 };

function blobKeyOf(image: Image): string {
  return `${BLOB_FOLDERS.images}/${scopeKey(image)}/${image.imageId}`;
}

/** Logos and covers. One that nothing uses is deleted. */
@Injectable()
export class Images {
  readonly list: ReadModel<Image, ImageEvent>;
  private readonly repository: Repository<Image, ImageEvent>;
  private readonly profiles: StreamReader<ShopProfile>;
  private readonly manifests: StreamReader<Manifest>;
  private readonly services: ReadModel<Manifest, ManifestEvent>;
  private readonly mutex = new KeyedMutex();

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly idempotency: Idempotency,
    private readonly blobs: BlobStore,
    private readonly webhooks: WebhookRaiser,
    private readonly quota: StorageQuota,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(IMAGE_FOLD);
    this.profiles = journal.reader(SHOP_FOLD);
    this.manifests = journal.reader(MANIFEST_FOLD);
    this.list = workers.readModel(IMAGES);
    this.services = workers.readModel(SHOP_SERVICES);
    workers.runJobs({
      service: 'manifest',
      queue: IMAGES.name,
      concurrency: 2,
      laneConcurrency: 2,
      run: (id) => this.collect(id),
    });
  }

  async add(owner: Scope, bytes: Buffer, key?: string): Promise<Created<Image>> {
    const file = { ...imageFormatOf(bytes), size: bytes.length, checksum: sha256Hex(bytes) };
    const created = await this.mutex.run(scopeKey(owner), () =>
      this.quota.within(owner, (claimRoom) =>
        this.idempotency.create({
          owner: scopeKey(owner),
          operation: 'uploadImage',
          key,
          request: file,
          repository: this.repository,
          describe: ({ size, width, height }) => ({ size, width, height }),
          plan: async (id = newId('img')) => {
            await this.assertRoom(owner);
            await claimRoom(file.size);
            const image = { ...file, ...scopeOf(owner), imageId: id };
            return { id, decide: () => this.announce(undefined, add(image, this.clock.now())) };
          },
        }),
      ),
    );
    // A repeat stores the bytes too, since the first request may have failed just here.
    if (!created.replayed || (await this.find(created.result.imageId))) {
      await this.blobs.put(blobKeyOf(created.result), contentOf(bytes));
    }
    return created;
  }

  async get(owner: Scope, id: string): Promise<Image> {
    const image = await this.find(id);
    if (!belongsTo(image, owner)) throw notFound('image', id);
    return image;
  }

  /** Of any owner. */
  async open(id: string): Promise<{ image: Image; content: Readable }> {
    const image = await this.find(id);
    if (!image || (await this.isTakenDown(image))) throw notFound('image', id);
    const content = await this.blobs.get(blobKeyOf(image));
    if (!content) throw notFound('image', id);
    return { image, content };
  }

  /** On the image's own stream, so that it stays hidden if the merchant gives the service another. */
  async takeDownCover({ serviceId, coverId }: Manifest): Promise<void> {
    if (!coverId) return;
    await this.repository.update(coverId, (image) =>
      takeDownWith(image, serviceId, this.clock.now()),
    );
  }

  /** Checks an id that a request gives in that field, and keeps the image until the request is stored. */
  async accept(owner: Scope, id: string | null | undefined, field: string): Promise<void> {
    if (!id) return;
    if (!belongsTo(await this.find(id), owner)) throw noSuchImage(field);
    await this.repository.update(id, (image) => keep(image, field, this.clock.now()));
  }

  async remove(owner: Scope, id: string): Promise<void> {
    const use = await this.useOf(await this.get(owner, id));
    if (use) {
      throw new Refusal('invalid_state', `This image is ${use}. Replace or clear it there first.`);
    }
    await this.repository.update(id, (image) =>
      this.announce(image, remove(image, this.clock.now())),
    );
  }

  private async find(id: string): Promise<Image | undefined> {
    const image = isId('img', id) ? await this.repository.load(id) : undefined;
    return image?.deletedAt ? undefined : image;
  }

  private async isTakenDown({ takenDownWith = [] }: Image): Promise<boolean> {
    const services = await Promise.all(takenDownWith.map((id) => this.manifests.load(id)));
    return services.some((service) => service?.takedown);
  }

  private announce(before: Image | undefined, events: ImageEvent[]): ImageEvent[] {
    const announcer: Announcer<Image & Announced, ImageEvent> = {
      evolve: (image, event) => ({ ...IMAGE_FOLD.evolve(image, event), serviceId: '' }),
      webhookType: ({ type }) => IMAGE_WEBHOOKS[type],
      present: (image) => presentImage(image, this.site),
    };
    return this.webhooks.announce(announcer, before && { ...before, serviceId: '' }, events);
  }

  private async assertRoom(owner: Scope): Promise<void> {
    if ((await this.list.page(scopeKey(owner), FIRST)).total < MAX_IMAGES) return;
    const message = `You have ${MAX_IMAGES} images in this mode, which is the most. Delete one first.`;
    throw new Refusal('limit_reached', message, { limit: MAX_IMAGES });
  }

  private async useOf(image: Image): Promise<string | undefined> {
    const profile = await this.profiles.load(scopeKey(image));
    if (profile?.logoId === image.imageId) return "the shop's logo";
    const [service] = (await this.services.page(coverIndex(image.imageId), FIRST)).items;
    return service && `the cover of service ${service.serviceId}`;
  }

  private async collect(id: string): Promise<number | undefined> {
    const now = this.clock.now();
    let image = await this.repository.load(id);
    if (!image || image.purgedAt) return undefined;
    if (!image.deletedAt) {
      if (await this.useOf(image)) return now + KEEP_MS;
      image = await this.repository.update(id, (latest) =>
        this.announce(latest, removeUnused(latest, now)),
      );
      if (!image.deletedAt) return Date.parse(image.keptUntil);
    }
    await this.blobs.delete(blobKeyOf(image));
    await this.repository.update(id, (latest) => purge(latest, this.clock.now()));
    return undefined;
  }
}
