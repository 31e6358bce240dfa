import { Injectable } from '@nestjs/common';
import type { Manifest } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { notFound, Refusal, type Scope } from '#libs/kernel';

/** The `endpoint` of each service, which the service's id stands for. */
@Injectable()
export class ServiceEndpoints {
  constructor(private readonly services: ServiceDirectory) {}

  /** Also that of a deleted service, which still hears of its old payments. */
  async get(owner: Scope, serviceId: string): Promise<Manifest> {
    const service = await this.services.find(owner, serviceId);
    if (!service) throw notFound('service', serviceId);
    if (service.sealedEndpoint) return service;
    throw new Refusal('not_found', 'This service has no webhook URL. Set its endpoint first.');
  }
}
