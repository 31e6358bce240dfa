import type { Schemas } from '#libs/sdk/api-types';
import type { Source } from './bundles/block-draft.js';
import { allBlocksOf } from './bundles/service-goods.js';

/** What a merchant may sell, each with the goods that the editor then starts from. */
export const KINDS = {
  files: 'upload',
  keys: 'keys',
  licenses: 'license',
  server: 'none',
} satisfies Record<string, Source>;

export type Kind = keyof typeof KINDS;

const BY_TYPE: Record<string, Kind> = { signed_url: 'files', keys: 'keys', license: 'licenses' };

export function isKind(name: string): name is Kind {
  return Object.hasOwn(KINDS, name);
}

export function kindsOf(service: Schemas['ServiceView']): Kind[] {
  const kinds = allBlocksOf(service).map(({ type = '' }) => BY_TYPE[type] ?? 'server');
  return kinds.length > 0 ? kinds : ['server'];
}
