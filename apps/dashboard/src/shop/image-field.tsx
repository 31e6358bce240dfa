import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import { useAccount } from '../api/hooks.js';
import { Button } from '../ui/button.js';
import { Field } from '../ui/fields.js';
import { Problem } from '../ui/states.js';
import { imagePath, uploadImage } from './upload-image.js';
import { WORDS } from './wording.js';
import './shop.css';

interface Props {
  label: string;
  /** An image's id, or empty for none. */
  value: string;
  onChange: (id: string) => void;
  hint?: string;
  /** What the API calls it, so that its errors show here. */
  field?: string;
}

/** Uploads a picture as soon as it is chosen. The form around it saves the id. */
export function ImageField({ label, value, onChange, hint, field }: Props): ReactNode {
  const { api } = useAccount();
  const input = useRef<HTMLInputElement>(null);
  const upload = useMutation({
    mutationFn: (file: File) => uploadImage(api, file),
    onSuccess: (id) => onChange(id),
  });
  const { isPending } = upload;
  // Otherwise the form could be saved without the picture that is on its way.
  useEffect(
    () => input.current?.setCustomValidity(isPending ? WORDS.waitForUpload : ''),
    [isPending],
  );
  return (
    <div className="image-field">
      <Field
        ref={input}
        label={label}
        hint={hint ?? WORDS.imageHint}
        field={field}
        type="file"
        accept="image/png,image/jpeg,image/webp"
        onChange={({ target }) => {
          const [file] = target.files ?? [];
          if (file) upload.mutate(file);
          // So that the same file can be chosen again after a failure.
          target.value = '';
        }}
      />
      <div className="row">
        {value && <img src={imagePath(value)} alt={WORDS.chosenImage(label)} />}
        {value && !isPending && <Button onClick={() => onChange('')}>{WORDS.removeImage}</Button>}
        <span role="status">{isPending && WORDS.uploading}</span>
      </div>
      <Problem error={upload.error} />
    </div>
  );
}
