import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../../api/hooks.js';
import { Field } from '../../ui/fields.js';
import { sizeText } from '../../ui/formats.js';
import { Problem } from '../../ui/states.js';
import { ANY_TYPE, type BlockProps, MAX_BLOCKS } from './block-draft.js';
import { WORDS } from './wording.js';

export interface MoreFiles {
  /** How many more blocks the bundle can take. */
  room: number;
  /** Those after the first, when several are chosen at once. */
  onMoreFiles: (files: File[]) => void;
}

/** Uploads as soon as the block has a file, while the rest of the form is filled in. */
export function GoodsUpload({
  draft: { goods, upload },
  path,
  change,
  room,
  onMoreFiles,
}: BlockProps & MoreFiles): ReactNode {
  const { api } = useAccount();
  const [share, setShare] = useState(0);
  const [error, setError] = useState<Error | null>(null);
  const input = useRef<HTMLInputElement>(null);

  const send = useEffectEvent(async (file: File, signal: AbortSignal) => {
    const filename = file.name;
    try {
      const { checksum } = await api.upload<Schemas['UploadView']>('/goods', { filename }, file, {
        onProgress: setShare,
        signal,
      });
      change((latest) => ({
        goods: { ...latest.goods, checksum, filename, type: file.type || ANY_TYPE },
        upload: { file, state: 'done' },
      }));
    } catch (failure) {
      if (!signal.aborted) fail(file, failure as Error);
    }
  });
  const running = upload?.state === 'running' ? upload.file : undefined;
  useEffect(() => {
    if (!running) return undefined;
    const stop = new AbortController();
    void send(running, stop.signal);
    return () => stop.abort();
  }, [running]);

  // Of several that were chosen at once, each block's control shows its own.
  useEffect(() => {
    const shown = new DataTransfer();
    if (upload) shown.items.add(upload.file);
    if (input.current) input.current.files = shown.files;
  }, [upload, error]);

  function fail(file: File, failure: Error): void {
    setError(failure);
    change({ upload: { file, state: 'failed' } });
  }
  function start(file: File | undefined): void {
    setShare(0);
    setError(null);
    change({ upload: file && { file, state: 'running' } });
  }
  function choose([first, ...more]: File[]): void {
    if (more.length > room) setError(new Error(WORDS.tooManyFiles(MAX_BLOCKS)));
    else if (first) {
      start(first);
      onMoreFiles(more);
    }
  }

  const present = goods.checksum && (goods.filename ?? goods.checksum);
  const failed = upload?.state === 'failed' ? upload.file : undefined;
  function hint(): string {
    if (upload?.state === 'done')
      return WORDS.uploaded(upload.file.name, sizeText(upload.file.size));
    return present ? WORDS.onSale(present) : WORDS.severalFiles;
  }
  return (
    <>
      <Field
        label={WORDS.file}
        field={`${path}.goods`}
        hint={hint()}
        type="file"
        multiple
        ref={input}
        onChange={({ target }) => choose([...(target.files ?? [])])}
      />
      {running && (
        <div className="row progress">
          <progress aria-label={WORDS.upload} value={share} />
          <span className="soft">
            {WORDS.progress(sizeText(share * running.size), sizeText(running.size))}
          </span>
          <button
            type="button"
            className="small"
            onClick={() => fail(running, new Error(WORDS.cancelled))}
          >
            {WORDS.stop}
          </button>
        </div>
      )}
      <Problem error={error} onRetry={failed && (() => start(failed))} />
      {failed && present && (
        <div>
          <button type="button" onClick={() => start(undefined)}>
            {WORDS.keep(present)}
          </button>
        </div>
      )}
    </>
  );
}
