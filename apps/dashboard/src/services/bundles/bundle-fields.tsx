import { type ReactNode, useId } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../../ui/button.js';
import { blankBlock, type BlockDraft, MAX_BLOCKS } from './block-draft.js';
import { BlockFields } from './block-fields.js';
import { WORDS } from './wording.js';
import './bundles.css';

interface Props {
  drafts: BlockDraft[];
  path: string;
  /** Offers to deliver nothing. */
  mayBeEmpty?: boolean;
  onChange: (update: (latest: BlockDraft[]) => BlockDraft[]) => void;
}

/** The blocks of one purchase, in the order in which the buyer sees them. */
export function BundleFields({ drafts, path, mayBeEmpty, onChange }: Props): ReactNode {
  const id = useId();
  const isBundle = drafts.length > 1;
  const room = MAX_BLOCKS - drafts.length;

  /** The button that was pressed may be gone afterwards, so the focus goes to a block. */
  function arrange(next: BlockDraft[], focused: number): void {
    flushSync(() => onChange(() => next));
    document.getElementById(id)?.children[focused]?.querySelector('select')?.focus();
  }
  const move = (draft: BlockDraft, to: number): void =>
    arrange(drafts.filter((other) => other !== draft).toSpliced(to, 0, draft), to);
  const addFiles = (
    { goods: { ttl_seconds, max_downloads } }: BlockDraft,
    files: File[],
    at: number,
  ): void => {
    const added = files.map((file): BlockDraft => {
      const blank = blankBlock('upload');
      const goods = { ...blank.goods, ttl_seconds, max_downloads };
      return { ...blank, goods, upload: { file, state: 'running' } };
    });
    onChange((latest) => latest.toSpliced(at + 1, 0, ...added));
  };

  return (
    <div className="stack" id={id}>
      {drafts.map((draft, at) => (
        <div
          key={draft.key}
          className={isBundle ? 'stack block' : 'stack'}
          role={isBundle ? 'group' : undefined}
          aria-label={isBundle ? WORDS.part(at + 1) : undefined}
        >
          {isBundle && (
            <div className="row">
              <strong>{WORDS.part(at + 1)}</strong>
              <bdi>
                {draft.source === 'upload' && (draft.upload?.file.name ?? draft.goods.filename)}
              </bdi>
              {at > 0 && (
                <Button className="small" onClick={() => move(draft, at - 1)}>
                  {WORDS.moveUp}
                </Button>
              )}
              {at < drafts.length - 1 && (
                <Button className="small" onClick={() => move(draft, at + 1)}>
                  {WORDS.moveDown}
                </Button>
              )}
              <Button
                className="small"
                onClick={() => arrange(drafts.toSpliced(at, 1), Math.max(0, at - 1))}
              >
                {WORDS.remove}
              </Button>
            </div>
          )}
          <BlockFields
            draft={draft}
            path={`${path}.${at}`}
            mayBeEmpty={mayBeEmpty && !isBundle}
            room={room}
            onMoreFiles={(files) => addFiles(draft, files, at)}
            change={(more) =>
              onChange((latest) =>
                latest.map((one) =>
                  one.key === draft.key
                    ? { ...one, ...(typeof more === 'function' ? more(one) : more) }
                    : one,
                ),
              )
            }
          />
        </div>
      ))}
      {room === 0 && <p className="soft">{WORDS.bundleIsFull(MAX_BLOCKS)}</p>}
      {room > 0 && drafts[0]?.source !== 'none' && (
        <div>
          <Button onClick={() => arrange([...drafts, blankBlock('upload')], drafts.length)}>
            {WORDS.addPart}
          </Button>
        </div>
      )}
    </div>
  );
}
