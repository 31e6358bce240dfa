import { parseLink } from './download/link.js';
import { Transport } from './http/transport.js';
import type { ConnectionOptions, RequestOptions } from './options.js';
import type { Schemas } from './types.js';

/** The delivery that an `access.url` or `access.page_url` opens, and who sold it. It spends nothing. */
export async function linkStatus(
  link: string,
  options: Omit<ConnectionOptions, 'url'> & RequestOptions = {},
): Promise<Schemas['LinkStatusView']> {
  const { url, deliveryId } = parseLink(link, undefined);
  const gateway = url.origin + url.pathname.replace(/\/v1\/access\/.*/, '');
  const call = {
    method: 'GET',
    path: `/v1/access/${deliveryId}/status`,
    repeat: 'harmless',
    query: Object.fromEntries(url.searchParams),
  } as const;
  const transport = new Transport({ ...options, url: gateway }, undefined);
  return (await transport.call(call, options)) as Schemas['LinkStatusView'];
}
