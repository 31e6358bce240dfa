import { type ReactNode, useState } from 'react';
import { Button } from '../ui/button.js';
import { CloseButton, Dialog } from '../ui/dialog.js';
import { hasUnsavedInput } from '../ui/form.js';
import { type Language, LANGUAGE, LANGUAGES, switchLanguage } from '../ui/language.js';
import { WORDS } from './wording.js';

/** Each language is named in itself, for a reader who cannot read the present one. */
export function LanguageChoice(): ReactNode {
  const [asked, setAsked] = useState<Language>();
  function choose(language: Language): void {
    if (language === LANGUAGE) return;
    if (hasUnsavedInput()) setAsked(language);
    else switchLanguage(language);
  }
  return (
    <div className="language">
      <div className="segments" role="group" aria-label={WORDS.language}>
        {(Object.keys(LANGUAGES) as Language[]).map((language) => (
          <button
            key={language}
            type="button"
            lang={language}
            aria-pressed={language === LANGUAGE}
            onClick={() => choose(language)}
          >
            {LANGUAGES[language]}
          </button>
        ))}
      </div>
      <small className="line">{WORDS.modelTranslated}</small>
      {asked && (
        <Dialog title={WORDS.switchTitle} onClose={() => setAsked(undefined)}>
          <div className="stack">
            <p>{WORDS.switchWarning}</p>
            <div className="row buttons">
              <CloseButton>{WORDS.keepEditing}</CloseButton>
              <Button className="danger" onClick={() => switchLanguage(asked)}>
                {WORDS.switchAnyway}
              </Button>
            </div>
          </div>
        </Dialog>
      )}
    </div>
  );
}
