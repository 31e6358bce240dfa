import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { Field } from '../ui/fields.js';
import { Problem } from '../ui/states.js';
import { sizeText } from '../ui/values.js';

/** Undefined when the chosen file, if any, has arrived. A stopped upload has failed. */
export type UploadState = 'running' | 'failed' | undefined;

interface Props {
  /** The name of the file that is on sale now. */
  present: string | undefined;
  onState: (state: UploadState) => void;
  onUploaded: (goods: { type: string; checksum: string; filename: string }) => void;
}

/** Uploads as soon as a file is chosen, while the rest of the form is filled in. */
export function GoodsUpload({ present, onState, onUploaded }: Props): ReactNode {
  const { api } = useAccount();
  const [share, setShare] = useState(0);
  const running = useRef<AbortController>(undefined);
  const input = useRef<HTMLInputElement>(null);
  useEffect(
    () => () => {
      running.current?.abort();
      running.current = undefined;
    },
    [],
  );

  const upload = useMutation({
    async mutationFn(file: File) {
      running.current?.abort();
      const own = (running.current = new AbortController());
      setShare(0);
      onState('running');
      try {
        const { checksum } = await api.upload<Schemas['UploadView']>(
          '/goods',
          { filename: file.name },
          file,
          { onProgress: setShare, signal: own.signal },
        );
        onUploaded({
          checksum,
          filename: file.name,
          type: file.type || 'application/octet-stream',
        });
        onState(undefined);
      } catch (error) {
        if (running.current === own) onState('failed');
        throw error;
      }
    },
  });
  function keepPresent(): void {
    if (input.current) input.current.value = '';
    upload.reset();
    onState(undefined);
  }
  const file = upload.variables;
  const hint =
    upload.isSuccess && file
      ? `Uploaded: ${file.name}, ${sizeText(file.size)}`
      : present && `On sale now: ${present}`;
  return (
    <>
      <Field
        label="File"
        field="fulfillment.goods"
        hint={hint}
        type="file"
        ref={input}
        onChange={({ target }) => {
          if (target.files?.[0]) upload.mutate(target.files[0]);
        }}
      />
      {upload.isPending && file && (
        <div className="row progress">
          <progress aria-label="Upload" value={share} />
          <span className="soft">
            {sizeText(share * file.size)} of {sizeText(file.size)}
          </span>
          <button type="button" className="small" onClick={() => running.current?.abort()}>
            Stop
          </button>
        </div>
      )}
      <Problem error={upload.error} onRetry={file && (() => upload.mutate(file))} />
      {upload.isError && present && (
        <div>
          <button type="button" onClick={keepPresent}>
            Keep {present}
          </button>
        </div>
      )}
    </>
  );
}
