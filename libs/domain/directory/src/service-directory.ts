import { Injectable } from '@nestjs/common';
import { type Manifest, MANIFEST_FOLD } from '#libs/contracts';
import { belongsTo, isServiceId, type Scope } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

/** Manifests, read from the streams that the manifest service writes. */
@Injectable()
export class ServiceDirectory {
  private readonly services: StreamReader<Manifest>;

  constructor(journal: Journal) {
    this.services = journal.reader(MANIFEST_FOLD);
  }

  /** Finds a deleted service too, since its old payments still send webhooks to its endpoint. */
  async find(owner: Scope, serviceId: string): Promise<Manifest | undefined> {
    const service = await this.findAny(serviceId);
    return belongsTo(service, owner) ? service : undefined;
  }

  /** Reads nothing if this process has seen the service before, so it may be out of date. */
  lastKnown(serviceId: string): Promise<Manifest | undefined> {
    return this.services.loadAtLeast(serviceId, 0);
  }

  /** Whoever owns it and whatever its status, so the caller must decide who may see it. */
  async findAny(serviceId: string): Promise<Manifest | undefined> {
    return isServiceId(serviceId) ? this.services.load(serviceId.toLowerCase()) : undefined;
  }
}
