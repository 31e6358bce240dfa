import type { Schemas } from '#libs/sdk/api-types';
import { newIdempotencyKey } from '#libs/web';
import { FieldError } from '../../ui/errors.js';
import type { Block } from './service-goods.js';
import { WORDS } from './wording.js';

export const MAX_BLOCKS = 10;
export const ANY_TYPE = 'application/octet-stream';

export type Source = keyof typeof WORDS.sources;

/** A block as it is being typed. It keeps what each source needs, so that a change can be undone. */
export interface BlockDraft {
  key: string;
  source: Source;
  /** What it was filled from, with the fields that the form does not show. */
  saved?: Block;
  goods: Schemas['GoodsRequest'];
  callbackUrl: string;
  items: Schemas['ItemRequest'][];
  poolId: string;
  name: string;
  quantity: string;
  seats: string;
  days: string;
  /** The chosen file. A stopped upload has failed. */
  upload?: { file: File; state: 'running' | 'failed' | 'done' };
}

export interface BlockProps {
  draft: BlockDraft;
  /** Goes before the names of its fields. */
  path: string;
  /** Takes a function where the change comes late, as after an upload. */
  change: (more: Partial<BlockDraft> | ((latest: BlockDraft) => Partial<BlockDraft>)) => void;
}

export function blankBlock(source: Source): BlockDraft {
  return {
    key: newIdempotencyKey(),
    source,
    goods: { type: ANY_TYPE, ttl_seconds: 86_400 },
    callbackUrl: '',
    items: [{ product_id: 1, name: '' }],
    poolId: '',
    name: '',
    quantity: '1',
    seats: '',
    days: '',
  };
}

export function draftOf(saved: Block): BlockDraft {
  const { type = 'signed_url', goods } = saved;
  const blank = blankBlock(type === 'signed_url' ? (goods?.source_url ? 'url' : 'upload') : type);
  return {
    ...blank,
    saved,
    goods: goods ?? blank.goods,
    callbackUrl: saved.callback_url ?? '',
    items: saved.items ?? blank.items,
    poolId: saved.pool_id ?? '',
    name: saved.name ?? '',
    quantity: String(saved.quantity ?? 1),
    seats: String(saved.max_activations ?? ''),
    days: String(saved.valid_days ?? ''),
  };
}

function numberOf(text: string): number | undefined {
  return text === '' ? undefined : Number(text);
}

function uploadedGoods({ goods, upload }: BlockDraft, path: string): Schemas['GoodsRequest'] {
  const field = `${path}.goods`;
  if (upload?.state === 'running') throw new FieldError(field, WORDS.stillUploading);
  if (upload?.state === 'failed') throw new FieldError(field, WORDS.notUploaded);
  if (!goods.checksum) throw new FieldError(field, WORDS.chooseFile);
  return { ...goods, source_url: undefined };
}

function shownFields(draft: BlockDraft, path: string): Block {
  const { source, saved, goods, callbackUrl: callback_url, items } = draft;
  const { type, ttl_seconds, checksum } = goods;
  // The name of goods that a handler supplies is set only through the API.
  const filename = saved?.callback_url ? saved.goods?.filename : undefined;
  const name = draft.name.trim() || undefined;
  switch (source) {
    case 'none':
      return { type: source };
    case 'upload':
      return { type: 'signed_url', goods: uploadedGoods(draft, path) };
    case 'url':
      return { type: 'signed_url', goods };
    case 'keys':
      if (!draft.poolId) throw new FieldError(`${path}.pool_id`, WORDS.choosePool);
      return { type: source, pool_id: draft.poolId, quantity: numberOf(draft.quantity), name };
    case 'license':
      return {
        type: source,
        max_activations: numberOf(draft.seats),
        valid_days: numberOf(draft.days),
        name,
      };
    case 'dynamic':
      return { type: source, goods: { type, ttl_seconds, filename }, callback_url, items };
    case 'callback':
      return { type: source, goods: { type, ttl_seconds, filename, checksum }, callback_url };
  }
}

/** Refuses a block that is not complete. `path` is that of the list. */
export function blocksFrom(drafts: BlockDraft[], path: string): Block[] {
  return drafts
    .map((draft, at) => {
      const shown = shownFields(draft, `${path}.${at}`);
      return draft.saved?.type === shown.type ? { ...draft.saved, ...shown } : shown;
    })
    .filter(({ type }) => type !== 'none');
}
