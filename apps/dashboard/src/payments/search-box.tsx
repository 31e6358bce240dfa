import type { ReactNode } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import { searchTextOf } from './search-text.js';
import { LIST as WORDS } from './wording.js';

/** On every screen. It leads to the list of matches, which goes on to the sale if there is only one. */
export function SearchBox(): ReactNode {
  const [location, navigate] = useLocation();
  const q = useSearchParams()[0].get('q') ?? '';
  return (
    <form
      className="search"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        const text = searchTextOf(new FormData(event.currentTarget).get('q') as string);
        navigate(text ? `/search?${new URLSearchParams({ q: text }).toString()}` : '/payments');
      }}
    >
      <input
        key={location + q}
        type="search"
        name="q"
        aria-label={WORDS.findSale}
        placeholder={WORDS.searchFor}
        defaultValue={q}
        maxLength={4096}
        autoCapitalize="none"
        spellCheck={false}
      />
      <button>{WORDS.search}</button>
    </form>
  );
}
