import type { ReactNode } from 'react';
import { decryptCommand } from '#libs/web/wording';
import { CopyButton } from '../../ui/button.js';
import { useLanguage } from '../../ui/language.js';
import { DecryptForm, type DecryptProps } from './decrypt-form.js';

/** One tag covers the whole file, so a phone has to hold it, its plaintext and the copy to save. */
const MOST_DECRYPTED_BYTES = 100_000_000;

/** `saveButton` downloads the file as it is served. */
export function EncryptedFile({
  saveButton,
  ...props
}: DecryptProps & { saveButton: ReactNode }): ReactNode {
  const { words } = useLanguage();
  const { delivery, isOver } = props;
  const command = decryptCommand(delivery);
  const onComputer = (
    <>
      {saveButton}
      <p className="note">{words.runCommand}</p>
      <p className="quote">
        <code>{command}</code>
      </p>
      <CopyButton className="secondary" text={command} label={words.copyCommand} />
    </>
  );
  if ((delivery.goods.size ?? 0) > MOST_DECRYPTED_BYTES) {
    return (
      <>
        {!isOver && <p className="note">{words.tooLargeToDecrypt}</p>}
        {onComputer}
      </>
    );
  }
  return (
    <>
      <DecryptForm {...props} />
      <details>
        <summary>{words.withCommand}</summary>
        {onComputer}
      </details>
    </>
  );
}
