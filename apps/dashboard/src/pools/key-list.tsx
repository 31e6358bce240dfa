import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { WORDS } from './import-wording.js';

export function KeyList({ title, keys }: { title: string; keys: string[] }): ReactNode {
  if (keys.length === 0) return null;
  return (
    <div className="key-list">
      <strong>{title}</strong>
      <ul aria-label={title}>
        {[...new Set(keys)].map((key) => (
          <li key={key}>
            <code>{key}</code>
          </li>
        ))}
      </ul>
    </div>
  );
}

export function Duplicates({ of }: { of: Schemas['KeyImportView'] }): ReactNode {
  const { duplicates, duplicate_samples: samples } = of;
  const title = duplicates > samples.length ? WORDS.someDuplicates : WORDS.duplicates;
  return <KeyList title={title} keys={samples} />;
}
