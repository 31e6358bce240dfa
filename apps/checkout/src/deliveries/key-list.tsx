import { type ReactNode, useState } from 'react';
import { LicenseSeats } from '../licenses/license-seats.js';
import { Button, CopyButton } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';

/** More would push the rest of a purchase far down a phone's screen. */
const SHOWN_AT_FIRST = 5;
/** An item may have a megabyte of lines. The text file has them all. */
const MOST_SHOWN = 100;

export function KeyList({
  keys,
  replaced = [],
  areLicenses,
}: {
  keys: string[];
  /** The indexes of the keys that stand for bad ones. They come first, so that none is folded away. */
  replaced?: number[];
  areLicenses: boolean;
}): ReactNode {
  const { words } = useLanguage();
  const [isOpen, setOpen] = useState(false);
  if (keys.length === 0) return null;
  const listed = keys
    .map((key, at) => ({ key, at, isNew: replaced.includes(at) }))
    .sort((a, b) => Number(b.isNew) - Number(a.isNew))
    .slice(0, MOST_SHOWN);
  const shown = isOpen ? listed : listed.slice(0, SHOWN_AT_FIRST);
  return (
    <>
      <ul>
        {shown.map(({ key, at, isNew }) => (
          <li key={`${at} ${key}`}>
            <div className="key">
              <code>{key}</code>
              <CopyButton className="small" text={key} label={words.copy} />
            </div>
            {isNew && <p className="replacement">{words.replacementKey}</p>}
            {areLicenses && <LicenseSeats licenseKey={key} />}
          </li>
        ))}
      </ul>
      {listed.length > SHOWN_AT_FIRST && (
        <Button className="plain" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? words.hidePurchase : words.showMoreKeys(listed.length - shown.length)}
        </Button>
      )}
      {isOpen && keys.length > MOST_SHOWN && <p>{words.moreLines(keys.length - MOST_SHOWN)}</p>}
      {keys.length > 1 && (
        <CopyButton
          className="secondary"
          text={keys.join('\n')}
          label={words.copyAll(keys.length)}
        />
      )}
    </>
  );
}
