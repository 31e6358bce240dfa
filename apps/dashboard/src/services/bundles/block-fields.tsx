import type { ReactNode } from 'react';
import { Field, Select } from '../../ui/fields.js';
import type { BlockDraft, BlockProps, Source } from './block-draft.js';
import { GoodsUpload, type MoreFiles } from './goods-upload.js';
import { ItemFields } from './item-fields.js';
import { KeyFields, LicenseFields } from './key-fields.js';
import { WORDS } from './wording.js';

export function BlockFields({
  mayBeEmpty,
  room,
  onMoreFiles,
  ...block
}: BlockProps & MoreFiles & { mayBeEmpty?: boolean }): ReactNode {
  const { draft, path, change } = block;
  const { source } = draft;
  const { callback, none, ...always } = WORDS.sources;
  return (
    <>
      <Select
        label={WORDS.buyerGets}
        field={path}
        hint={source === 'none' && WORDS.noneHint}
        options={{
          ...always,
          ...(mayBeEmpty && { none }),
          ...(draft.saved?.type === 'callback' && { callback }),
        }}
        value={source}
        onChange={({ target }) => change({ source: target.value as Source, upload: undefined })}
      />
      {source === 'upload' && <GoodsUpload {...block} room={room} onMoreFiles={onMoreFiles} />}
      {source === 'url' && <UrlFields {...block} />}
      {source === 'keys' && <KeyFields {...block} />}
      {source === 'license' && <LicenseFields {...block} />}
      {(source === 'dynamic' || source === 'callback') && <HandlerFields {...block} />}
      {source !== 'none' && source !== 'keys' && source !== 'license' && <LinkFields {...block} />}
    </>
  );
}

function changeGoods({ change }: BlockProps, more: Partial<BlockDraft['goods']>): void {
  change(({ goods }) => ({ goods: { ...goods, ...more } }));
}

function UrlFields(block: BlockProps): ReactNode {
  const { draft, path } = block;
  return (
    <>
      <Field
        label={WORDS.url}
        field={`${path}.goods.source_url`}
        hint={WORDS.urlHint}
        type="url"
        value={draft.goods.source_url ?? ''}
        onChange={({ target }) =>
          changeGoods(block, { source_url: target.value, filename: undefined })
        }
        required
      />
      <Field
        label={WORDS.checksum}
        field={`${path}.goods.checksum`}
        hint={WORDS.checksumHint}
        value={draft.goods.checksum ?? ''}
        onChange={({ target }) => changeGoods(block, { checksum: target.value.trim() })}
        required
      />
    </>
  );
}

function HandlerFields({ draft, path, change }: BlockProps): ReactNode {
  const isDynamic = draft.source === 'dynamic';
  return (
    <>
      <Field
        label={WORDS.handler}
        field={`${path}.callback_url`}
        hint={isDynamic && WORDS.handlerHint}
        type="url"
        value={draft.callbackUrl}
        onChange={({ target }) => change({ callbackUrl: target.value })}
        required
      />
      {isDynamic && (
        <ItemFields items={draft.items} path={path} onChange={(items) => change({ items })} />
      )}
    </>
  );
}

function LinkFields(block: BlockProps): ReactNode {
  const { source, goods } = block.draft;
  return (
    <div className="row fields">
      <Select
        label={WORDS.availableFor}
        field={`${block.path}.goods.ttl_seconds`}
        options={{ [goods.ttl_seconds]: WORDS.seconds(goods.ttl_seconds), ...WORDS.lifetimes }}
        value={goods.ttl_seconds}
        onChange={({ target }) => changeGoods(block, { ttl_seconds: Number(target.value) })}
      />
      {(source === 'upload' || source === 'url') && (
        <Field
          label={WORDS.downloads}
          field={`${block.path}.goods.max_downloads`}
          type="number"
          min={1}
          max={100}
          defaultValue={goods.max_downloads ?? 1}
          onChange={({ target }) =>
            changeGoods(block, { max_downloads: target.valueAsNumber || undefined })
          }
          required
        />
      )}
    </div>
  );
}
