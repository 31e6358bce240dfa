import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Button } from '../ui/button.js';
import { Field, Segments, TextArea } from '../ui/fields.js';
import { sizeText } from '../ui/formats.js';
import { Notice } from '../ui/states.js';
import { ImportPreview } from './import-preview.js';
import { WORDS } from './import-wording.js';
import { Duplicates } from './key-list.js';
import { LastImport } from './last-import.js';
import './pools.css';

type Imported = Schemas['KeyImportView'];

const MAX_FILE_BYTES = 256 * 1024 ** 2;

interface Props {
  poolId: string;
  onImported?: (result: Imported) => void;
}

/** It has no form and no named control, so that it can stand within another form. */
export function ImportKeys({ poolId, onImported }: Props): ReactNode {
  const [source, setSource] = useState<keyof typeof WORDS.sources>('file');
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState<{ file: File; at: number }>();
  const [result, setResult] = useState<Imported>();
  // Only a new file input is empty again.
  const [round, setRound] = useState(0);

  function choose(file: File | undefined): void {
    setChosen(file && { file, at: performance.now() });
    setResult(undefined);
  }
  function startOver(): void {
    choose(undefined);
    setText('');
    setRound(round + 1);
  }
  const isTooLarge = chosen && chosen.file.size > MAX_FILE_BYTES;
  return (
    <div className="stack">
      <div>
        <Segments
          label={WORDS.source}
          value={source}
          options={WORDS.sources}
          onChange={(next) => {
            if (next !== source) choose(undefined);
            setSource(next);
          }}
        />
      </div>
      {source === 'file' ? (
        <Field
          key={round}
          label={WORDS.file}
          hint={WORDS.fileHint}
          type="file"
          onChange={({ target }) => choose(target.files?.[0])}
          // A browser tells of no change when a corrected file of the same name is chosen.
          onClick={({ currentTarget }) => {
            currentTarget.value = '';
            choose(undefined);
          }}
        />
      ) : (
        <TextArea
          label={WORDS.pasted}
          hint={WORDS.pastedHint}
          rows={6}
          spellCheck={false}
          autoCapitalize="off"
          autoComplete="off"
          value={text}
          onChange={({ target }) => {
            setText(target.value);
            choose(undefined);
          }}
        />
      )}
      {source === 'paste' && !chosen && (
        <div>
          <Button
            disabled={text.trim() === ''}
            onClick={() => choose(new File([text], 'keys.txt'))}
          >
            {WORDS.preview}
          </Button>
        </div>
      )}
      {!chosen && <LastImport key={poolId} poolId={poolId} />}
      {isTooLarge && <Notice tone="bad">{WORDS.tooLarge(sizeText(MAX_FILE_BYTES))}</Notice>}
      {chosen && !isTooLarge && (
        <ImportPreview
          key={`${poolId} ${chosen.at}`}
          poolId={poolId}
          file={chosen.file}
          isPasted={source === 'paste'}
          onCancel={startOver}
          onImported={(imported) => {
            startOver();
            setResult(imported);
            onImported?.(imported);
          }}
        />
      )}
      {result && (
        <>
          <Notice tone="good">
            {WORDS.added(result.added)} {result.duplicates > 0 && WORDS.skipped(result.duplicates)}
          </Notice>
          <Duplicates of={result} />
        </>
      )}
    </div>
  );
}
