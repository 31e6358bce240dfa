import type { Dispatch, ReactNode, SetStateAction } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { FieldError } from '../ui/errors.js';
import { Field, Select } from '../ui/fields.js';
import { GoodsUpload, type UploadState } from './goods-upload.js';
import { ItemFields } from './item-fields.js';

type Block = Schemas['FulfillmentBlock'];
type Item = Schemas['ItemRequest'];

const FILE = 'fulfillment.goods';
const SOURCES = {
  upload: 'A file that I upload',
  url: 'A file at a URL',
  dynamic: 'Licence keys from my server',
  none: 'Nothing: my server delivers',
};
const LIFETIMES: Record<string, string> = {
  '3600': '1 hour',
  '86400': '1 day',
  '259200': '3 days',
  '604800': '7 days',
};

export interface GoodsDraft {
  source: string;
  goods: Schemas['GoodsRequest'];
  callbackUrl: string;
  /** Of goods that a handler supplies. It is set only through the API. */
  calledFilename: string | undefined;
  items: Item[];
  upload?: UploadState;
}

export function goodsDraftOf(service: Schemas['ServiceView'] | undefined): GoodsDraft {
  const {
    type = service ? 'none' : 'signed_url',
    goods,
    callback_url = '',
    items,
  }: Block = service?.fulfillment ?? {};
  return {
    source: type === 'signed_url' ? (goods?.source_url ? 'url' : 'upload') : type,
    goods: goods ?? { type: 'application/octet-stream', ttl_seconds: 86_400 },
    callbackUrl: callback_url,
    calledFilename: callback_url ? goods?.filename : undefined,
    items: items ?? [{ product_id: 1, name: '' }],
  };
}

export function fulfillmentFrom({
  source,
  goods,
  callbackUrl: callback_url,
  calledFilename: filename,
  items,
  upload,
}: GoodsDraft): Block {
  const { type, ttl_seconds, checksum } = goods;
  if (source === 'none') return { type: 'none' };
  if (source === 'dynamic')
    return { type: 'dynamic', goods: { type, ttl_seconds, filename }, callback_url, items };
  if (source === 'callback')
    return { type: 'callback', goods: { type, ttl_seconds, filename, checksum }, callback_url };
  if (source === 'url') return { type: 'signed_url', goods };
  if (upload === 'running') throw new FieldError(FILE, 'The file is still being uploaded.');
  if (upload === 'failed')
    throw new FieldError(
      FILE,
      'Nothing was saved, because the file that you chose has not been uploaded.',
    );
  if (!checksum) throw new FieldError(FILE, 'Choose the file to sell.');
  return { type: 'signed_url', goods: { ...goods, source_url: undefined } };
}

interface Props {
  draft: GoodsDraft;
  onChange: Dispatch<SetStateAction<GoodsDraft>>;
}

export function GoodsFields({ draft, onChange }: Props): ReactNode {
  const { source, goods } = draft;
  const change = (more: Partial<GoodsDraft>): void =>
    onChange((latest) => ({ ...latest, ...more }));
  const changeGoods = (more: Partial<GoodsDraft['goods']>): void =>
    onChange((latest) => ({ ...latest, goods: { ...latest.goods, ...more } }));
  const isFile = source === 'upload' || source === 'url';
  const isCalled = source === 'dynamic' || source === 'callback';
  return (
    <div className="stack">
      <Select
        label="The buyer gets"
        options={
          source === 'callback' ? { ...SOURCES, callback: 'What my callback hands over' } : SOURCES
        }
        value={source}
        onChange={({ target }) => change({ source: target.value, upload: undefined })}
      />
      {source === 'upload' && (
        <GoodsUpload
          present={goods.checksum && (goods.filename ?? goods.checksum)}
          onState={(upload) => change({ upload })}
          onUploaded={changeGoods}
        />
      )}
      {source === 'url' && (
        <>
          <Field
            label="URL"
            field="fulfillment.goods.source_url"
            hint="The gateway fetches it. Buyers never see it."
            type="url"
            value={goods.source_url ?? ''}
            onChange={({ target }) =>
              changeGoods({ source_url: target.value, filename: undefined })
            }
            required
          />
          <Field
            label="SHA-256 of the file"
            field="fulfillment.goods.checksum"
            hint="Anything else at that URL is not delivered."
            value={goods.checksum ?? ''}
            onChange={({ target }) => changeGoods({ checksum: target.value.trim() })}
            required
          />
        </>
      )}
      {isCalled && (
        <Field
          label="Your handler's URL"
          field="fulfillment.callback_url"
          hint={
            source === 'dynamic' &&
            "Called for each item, in SellAuth's format. Each line of its answer is one key."
          }
          type="url"
          value={draft.callbackUrl}
          onChange={({ target }) => change({ callbackUrl: target.value })}
          required
        />
      )}
      {source === 'dynamic' && (
        <ItemFields items={draft.items} onChange={(items) => change({ items })} />
      )}
      {source !== 'none' && (
        <div className="row fields">
          <Select
            label="Available for"
            field="fulfillment.goods.ttl_seconds"
            options={{ [goods.ttl_seconds]: `${goods.ttl_seconds} seconds`, ...LIFETIMES }}
            value={goods.ttl_seconds}
            onChange={({ target }) => changeGoods({ ttl_seconds: Number(target.value) })}
          />
          {isFile && (
            <Field
              label="Downloads allowed"
              field="fulfillment.goods.max_downloads"
              type="number"
              min={1}
              max={100}
              defaultValue={goods.max_downloads ?? 1}
              onChange={({ target }) => changeGoods({ max_downloads: target.valueAsNumber })}
              required
            />
          )}
        </div>
      )}
    </div>
  );
}
