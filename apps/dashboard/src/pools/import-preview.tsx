import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { useAccount, useAction } from '../api/hooks.js';
import { ApiText } from '../ui/api-text.js';
import { Button } from '../ui/button.js';
import { isOutcomeUnknown } from '../ui/errors.js';
import { Notice, Problem } from '../ui/states.js';
import { FirstRows } from './first-rows.js';
import { ImportOptions, type Options } from './import-options.js';
import { WORDS } from './import-wording.js';
import { Duplicates, KeyList } from './key-list.js';
import { importKey } from './last-import.js';
import { PROBLEMS } from './problem-wording.js';

type Imported = Schemas['KeyImportView'];
type Preview = Schemas['KeyFilePreviewView'];

const SHOWN_KEYS = 3;

interface Props {
  poolId: string;
  file: File;
  isPasted: boolean;
  onCancel: () => void;
  onImported: (result: Imported) => void;
}

export function ImportPreview({ poolId, file, isPasted, onCancel, onImported }: Props): ReactNode {
  const { api } = useAccount();
  const [options, setOptions] = useState<Options>({});
  const [share, setShare] = useState(0);
  const path = `/key-pools/${poolId}/keys`;
  const preview = useQuery({
    queryKey: ['key-file', useId(), options],
    queryFn: ({ signal }) =>
      api.upload<Preview>(`${path}/preview`, options, file, { onProgress: setShare, signal }),
    placeholderData: keepPreviousData,
    // Each read sends the whole file.
    staleTime: Infinity,
    gcTime: 0,
    retry: false,
  });
  const adding = useAction(
    () => api.upload<Imported>(path, options, file, { onProgress: setShare }),
    importKey(poolId),
  );
  const { data, error, isFetching } = preview;
  const isBusy = isFetching || adding.isPending;
  const isRefused = error instanceof ApiError && !error.isTransient && error.status !== 401;
  const ready = data && !data.problem && !isFetching ? data : undefined;
  return (
    <>
      {data?.problem && <FileProblem of={data.problem} />}
      {data && data.rows.length > 0 && (
        <>
          <ImportOptions
            preview={data}
            options={options}
            isPasted={isPasted}
            isDisabled={adding.isPending}
            onChange={(changed) => {
              adding.reset();
              setOptions(changed);
            }}
          />
          <FirstRows of={data} />
        </>
      )}
      <Problem error={error} onRetry={isRefused ? undefined : () => void preview.refetch()} />
      {ready && <Outcome of={ready} />}
      {isBusy && (
        <div className="row progress" role="status">
          <span className="soft">{isFetching ? WORDS.reading : WORDS.importing}</span>
          <progress aria-hidden value={share < 1 ? share : undefined} />
        </div>
      )}
      <Problem error={adding.error} />
      {isOutcomeUnknown(adding.error) && <p>{WORDS.mayHaveWorked}</p>}
      <div className="row buttons">
        {ready && ready.added > 0 && (
          <Button
            className="primary"
            disabled={isBusy}
            onClick={() => adding.mutate(undefined, { onSuccess: onImported })}
          >
            {WORDS.import(ready.added)}
          </Button>
        )}
        <Button disabled={adding.isPending} onClick={onCancel}>
          {WORDS.startOver}
        </Button>
      </div>
    </>
  );
}

function FileProblem({ of }: { of: Schemas['KeyFileProblemView'] }): ReactNode {
  const { reason, message, line, value = '' } = of;
  if (reason === 'unreadable') {
    return (
      <Notice tone="bad">
        <ApiText text={message} summary={PROBLEMS.unreadable} />
      </Notice>
    );
  }
  const text = PROBLEMS.reasons[reason](value);
  return (
    <Notice tone={reason.endsWith('_unclear') ? 'warn' : 'bad'}>
      {line === undefined ? text : PROBLEMS.at(line, text)}
    </Notice>
  );
}

function Outcome({ of: preview }: { of: Preview }): ReactNode {
  const { added, duplicates, warnings } = preview;
  return (
    <>
      <KeyList title={WORDS.firstKeys} keys={preview.first_keys.slice(0, SHOWN_KEYS)} />
      {warnings.map(({ code, line, count }) => (
        <Notice key={code}>
          {WORDS.warnings[code]} {WORDS.where(line, count)}
        </Notice>
      ))}
      <Duplicates of={preview} />
      <p role="status">
        <strong>{added > 0 ? WORDS.willAdd(added) : WORDS.nothingNew}</strong>{' '}
        {duplicates > 0 && WORDS.willSkip(duplicates)}
      </p>
    </>
  );
}
