import { type ReactNode, use, useRef, useState } from 'react';
import type { Encryption } from '../../gateway/api.js';
import { markActivity } from '../../gateway/poll-interval.js';
import { Button, save } from '../../ui/button.js';
import { useLanguage } from '../../ui/language.js';
import { Problem, problemText } from '../../ui/outcome.js';
import { useSingleTap } from '../../ui/single-tap.js';
import type { GoodsProps } from '../goods.js';
import { DecryptionError, decrypterFor } from './envelope.js';
import { KnownKey } from './known-key.js';
import { Payload } from './payload.js';

/** More than any key file has. The buyer may pick a film by mistake. */
const KEY_FILE_BYTES = 1024;

export interface DecryptProps extends GoodsProps {
  encryption: Encryption;
  url: string | undefined;
  isOver: boolean;
}

/** The key stays in the page: it is in no request, and is not stored. */
export function DecryptForm({
  source,
  delivery,
  encryption,
  url,
  isOver,
}: DecryptProps): ReactNode {
  const { words } = useLanguage();
  const { id, goods } = delivery;
  const [typed, setTyped] = useState('');
  const [known, remember] = use(KnownKey);
  const [percent, setPercent] = useState(0);
  const [plainUrl, setPlainUrl] = useState<string>();
  const payloadRef = useRef<Payload>(undefined);

  async function fetchAndOpen(): Promise<string> {
    const key = typed || known;
    const open = decrypterFor(key, id, encryption);
    remember(key);
    const payload = (payloadRef.current ??= new Payload(goods.size ?? 0));
    markActivity();
    await payload.fetchRest(url ?? '', setPercent).finally(() => {
      source.reread(id).catch(() => undefined);
    });
    payloadRef.current = undefined;
    // Whatever the seller says that it is, it must not run on this origin.
    const file = new Blob([open(payload.bytes)], { type: 'application/octet-stream' });
    const address = URL.createObjectURL(file);
    setPlainUrl(address);
    setTyped('');
    return address;
  }

  const { press, isPending, error } = useSingleTap(async (opened: string | undefined) =>
    save(opened ?? (await fetchAndOpen()), goods.filename ?? id),
  );

  if (plainUrl) {
    return (
      <>
        <p className="quote" role="status">
          {words.decrypted}
        </p>
        <Button className="secondary" isBusy={isPending} onClick={() => press(plainUrl)}>
          {words.saveAgain}
        </Button>
      </>
    );
  }
  // The link may be spent while its last bytes are still on their way here.
  if (isOver && !isPending) return null;
  // The seller may have reissued this file to another key.
  const isAsking = !known || typed !== '' || error instanceof DecryptionError;
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (url) press(undefined);
      }}
    >
      <p className="note">{isAsking ? words.encrypted : words.keyRemembered}</p>
      {isAsking && (
        <>
          <label className="field">
            {words.privateKey}
            <input
              value={typed}
              autoComplete="off"
              autoCapitalize="none"
              autoCorrect="off"
              spellCheck={false}
              onChange={({ target }) => setTyped(target.value)}
            />
          </label>
          <label className="field">
            <small>{words.keyFile}</small>
            <input
              type="file"
              onChange={({ target }) =>
                void target.files?.[0]?.slice(0, KEY_FILE_BYTES).text().then(setTyped)
              }
            />
          </label>
        </>
      )}
      {error && (
        <Problem>
          {error instanceof DecryptionError
            ? words.decryptionProblems[error.problem]
            : problemText(error, words)}
        </Problem>
      )}
      <Button type="submit" isBusy={!url || isPending}>
        {words.decrypt}
      </Button>
      {isPending && (
        <label className="hint progress">
          <progress max={100} value={percent} />
          {words.keepOpen}
        </label>
      )}
    </form>
  );
}
