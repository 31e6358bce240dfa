import type { ReactNode } from 'react';
import { useParam } from '../../ui/address.js';
import { WORDS } from './wording.js';

export function SearchForm({ children }: { children: ReactNode }): ReactNode {
  const [q, search] = useParam('q');
  return (
    <form
      className="row merchant-search"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        search((new FormData(event.currentTarget).get('q') as string).trim());
      }}
    >
      <input
        key={q}
        defaultValue={q}
        type="search"
        name="q"
        aria-label={WORDS.find}
        placeholder={WORDS.findBy}
        maxLength={500}
        autoCapitalize="none"
        spellCheck={false}
      />
      <button>{WORDS.search}</button>
      {children}
    </form>
  );
}
