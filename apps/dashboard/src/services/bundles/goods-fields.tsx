import type { Dispatch, ReactNode, SetStateAction } from 'react';
import { newIdempotencyKey } from '#libs/web';
import { Check } from '../../ui/fields.js';
import type { PriceRow } from '../price-rows.js';
import { blankBlock, type BlockDraft } from './block-draft.js';
import { blockText } from './block-text.js';
import { BundleFields } from './bundle-fields.js';
import { type GoodsDraft, isSharedUnused, ownPath, SHARED_PATH } from './goods-draft.js';
import type { Block } from './service-goods.js';
import { WORDS } from './wording.js';

interface Props {
  draft: GoodsDraft;
  rows: PriceRow[];
  onChange: Dispatch<SetStateAction<GoodsDraft>>;
}

/** `saved` is the block that the service itself had when the form was opened. */
export function SharedGoods({
  draft,
  rows,
  onChange,
  saved,
}: Props & { saved?: Block }): ReactNode {
  if (isSharedUnused(draft, rows)) {
    return (
      <div className="stack">
        <p className="soft">{WORDS.allOwn}</p>
        {saved && (
          <Check
            label={WORDS.keepFallback(blockText(saved))}
            checked={draft.fallback !== undefined}
            onChange={({ target }) =>
              onChange({ ...draft, fallback: target.checked ? saved : undefined })
            }
          />
        )}
      </div>
    );
  }
  return (
    <div className="stack">
      {rows.some(({ key }) => draft.own.get(key)) && <p className="soft">{WORDS.forTheRest}</p>}
      <BundleFields
        drafts={draft.shared}
        path={SHARED_PATH}
        mayBeEmpty
        onChange={(update) => onChange((latest) => ({ ...latest, shared: update(latest.shared) }))}
      />
    </div>
  );
}

/** An offer's own goods start as a copy of the shared ones, since most differ only a little. */
function copyOf(shared: BlockDraft[]): BlockDraft[] {
  return shared.map((block) =>
    block.source === 'none' ? blankBlock('upload') : { ...block, key: newIdempotencyKey() },
  );
}

export function OwnGoods({ draft, rows, row, onChange }: Props & { row: PriceRow }): ReactNode {
  const drafts = draft.own.get(row.key);
  const set = (update: (latest?: BlockDraft[]) => BlockDraft[] | undefined): void =>
    onChange((latest) => ({
      ...latest,
      own: new Map(latest.own).set(row.key, update(latest.own.get(row.key))),
    }));
  if (!drafts && rows.length === 1) return null;
  return (
    <div className="stack own-goods">
      <Check
        label={WORDS.hasOwn}
        checked={drafts !== undefined}
        onChange={() => set(() => (drafts ? undefined : copyOf(draft.shared)))}
      />
      {drafts && (
        <BundleFields
          drafts={drafts}
          path={ownPath(row, rows)}
          onChange={(update) => set((latest) => latest && update(latest))}
        />
      )}
    </div>
  );
}
