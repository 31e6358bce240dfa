import type { ReactNode } from 'react';
import { LANGUAGE } from './language.js';
import { WORDS } from './wording.js';

/** The API's own English, under a translation that says less. It shows only in Chinese. */
export function Original({ text }: { text: string | undefined }): ReactNode {
  if (!text || LANGUAGE === 'en') return null;
  return (
    <small className="line original">
      {WORDS.original}
      <span lang="en">{text}</span>
    </small>
  );
}

/** A sentence that the API supplies. In Chinese, `summary` stands before it. */
export function ApiText({ text, summary }: { text: string; summary?: string }): ReactNode {
  if (LANGUAGE === 'en' || !summary) return <span lang="en">{text}</span>;
  return (
    <>
      {summary}
      <Original text={text} />
    </>
  );
}
