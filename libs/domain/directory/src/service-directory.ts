import { Injectable } from '@nestjs/common';
import type { EventIn, FieldsOf } from '#libs/contracts';
import { belongsTo, existing, isServiceId, type Scope } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

export type ServiceStatus = 'draft' | 'active' | 'paused' | 'deprecated' | 'deleted';

/** What a merchant declares about a service. */
export type ServiceTerms = Omit<FieldsOf<'ManifestUpdated'>, 'updatedAt' | 'revision'>;

/** What other services need of a manifest. */
export interface ListedService extends Scope, ServiceTerms {
  id: string;
  status: ServiceStatus;
  takesPayments: boolean;
}

/** A service in such a state is also the kind that discovery shows. */
export function takesPayments(status: ServiceStatus): boolean {
  return status === 'active' || status === 'deprecated';
}

function evolve(
  service: ListedService | undefined,
  event: EventIn<'manifest'>,
): ListedService | undefined {
  const becomes = (status: ServiceStatus): ListedService => ({
    ...existing(service),
    status,
    takesPayments: takesPayments(status),
  });
  switch (event.type) {
    case 'ManifestRegistered': {
      const { type, serviceId, registeredAt, ...declared } = event;
      return { ...declared, id: serviceId, status: 'draft', takesPayments: false };
    }
    case 'ManifestUpdated': {
      const { type, updatedAt, revision, ...terms } = event;
      return { ...existing(service), fulfillment: undefined, ...terms };
    }
    case 'ManifestActivated':
    case 'ManifestResumed':
      return becomes('active');
    case 'ManifestPaused':
      return becomes('paused');
    case 'ManifestDeprecated':
      return becomes('deprecated');
    case 'ManifestDeleted':
      return becomes('deleted');
    case 'ManifestNameClaimVoided':
      return service;
  }
}

/** Manifests, read from the streams that the manifest service writes. */
@Injectable()
export class ServiceDirectory {
  private readonly services: StreamReader<ListedService | undefined>;

  constructor(journal: Journal) {
    this.services = journal.reader({ category: 'manifest', evolve });
  }

  /** Finds a deleted service too, since its old payments still send webhooks to its endpoint. */
  async find(owner: Scope, serviceId: string): Promise<ListedService | undefined> {
    const service = await this.findAny(serviceId);
    return belongsTo(service, owner) ? service : undefined;
  }

  /** Whoever owns it and whatever its status, so the caller must decide who may see it. */
  async findAny(serviceId: string): Promise<ListedService | undefined> {
    return isServiceId(serviceId) ? this.services.load(serviceId.toLowerCase()) : undefined;
  }
}
