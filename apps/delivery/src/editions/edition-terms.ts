import {
  allBlocksOf,
  blocksFor,
  type FieldsOf,
  type Fulfillment,
  type Payment,
  type ServiceTerms,
  withPriceIds,
} from '#libs/contracts';
import { invalidField, Refusal } from '#libs/kernel';
import type { CreateEditionRequest } from './edition.dto.js';

type Audience = FieldsOf<'EditionStarted'>['audience'];

/** Which file is offered, and to whom. Nobody is offered a file that their price does not include. */
export function editionTerms(
  service: ServiceTerms,
  { checksum, price_id }: Pick<CreateEditionRequest, 'checksum' | 'price_id'>,
): { fulfillment: Fulfillment; audience: Audience } {
  const known = [
    ...withPriceIds(service.oneTimePrices).map(({ id }) => id),
    ...service.plans.map(({ planId }) => planId),
  ];
  if (price_id !== undefined && !known.includes(price_id)) {
    throw invalidField('price_id', `must be one of the service's prices: ${known.join(', ')}`);
  }
  const blocks = price_id === undefined ? allBlocksOf(service) : blocksFor(service, price_id);
  const fulfillment = fileAmong(blocks, checksum);
  const includesIt = (id: string | undefined): boolean =>
    blocksFor(service, id).some((one) => isFile(one) && one.checksum === fulfillment.checksum);
  if (price_id !== undefined) {
    return { fulfillment, audience: { priceIds: [price_id], includesUnbundled: false } };
  }
  const audience = { priceIds: known.filter(includesIt), includesUnbundled: includesIt(undefined) };
  return { fulfillment, audience };
}

export function isInAudience(
  audience: Audience,
  { priceId = '', bundle }: Pick<Payment, 'priceId' | 'bundle'>,
): boolean {
  if (!audience) return true;
  return audience.priceIds.includes(priceId) || (audience.includesUnbundled && !bundle);
}

function isFile({ deliveryType }: Fulfillment): boolean {
  return deliveryType === 'signed_url';
}

function fileAmong(blocks: Fulfillment[], wanted: string | undefined): Fulfillment {
  const files = blocks.filter(isFile);
  const checksums = [...new Set(files.map(({ checksum }) => checksum))];
  if (checksums.length === 0) {
    const message = 'This service delivers no file, so it has no edition to offer.';
    throw new Refusal('invalid_state', message);
  }
  const chosen = wanted ?? (checksums.length === 1 ? checksums[0] : undefined);
  const file = files.find(({ checksum }) => checksum === chosen);
  if (file) return file;
  throw invalidField('checksum', `must be that of one of its files: ${checksums.join(', ')}`);
}
