import type { Schemas } from '#libs/sdk/api-types';
import { type List, useRead } from '../api/hooks.js';

type Service = Schemas['ServiceView'];

/** The choices of a list's filter by service: each name by its id. */
export function useServiceNames(
  isOffered: (service: Service) => boolean = () => true,
): Record<string, string> {
  const services = useRead<List<Service>>('/services', { limit: 100 }).data?.data ?? [];
  return Object.fromEntries(services.filter(isOffered).map(({ id, name }) => [id, name]));
}
