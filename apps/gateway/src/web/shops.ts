import type { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import type { Shop } from '#libs/web/wording';

export interface Directories {
  services: ServiceDirectory;
  merchants: MerchantDirectory;
}

/** Who sells a service, unless it has never been public. */
export async function shopOf(
  { services, merchants }: Directories,
  serviceId: string,
): Promise<Shop | undefined> {
  const service = await services.findAny(serviceId);
  if (!service || service.status === 'draft') return undefined;
  return { seller: await merchants.sellerOf(service), service_id: service.serviceId };
}
