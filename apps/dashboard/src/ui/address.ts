import { useEffect } from 'react';
import { useLocation, useSearchParams } from 'wouter';

const PAGE_SUFFIX = '-page';

/** The query that each screen had when it was last shown in this tab. */
const lastQueries = new Map<string, string>();

function withParam(search: URLSearchParams, name: string, value: string): URLSearchParams {
  const changed = new URLSearchParams(search);
  if (value) changed.set(name, value);
  else changed.delete(name);
  return changed;
}

/** A choice that lives in the address. Changing it takes the screen's lists back to their first page. */
export function useParam(name: string): [value: string, set: (value: string) => void] {
  const [search, setSearch] = useSearchParams();
  const unpaged = (all: URLSearchParams): URLSearchParams =>
    new URLSearchParams([...all].filter(([key]) => !key.endsWith(PAGE_SUFFIX)));
  return [
    search.get(name) ?? '',
    (value) => setSearch((now) => withParam(unpaged(now), name, value), { replace: true }),
  ];
}

/** Counted from 1. A screen may have several lists, so each is named after the end of its path. */
export function usePageNumber(path: string): [page: number, addressOf: (page: number) => string] {
  const [location] = useLocation();
  const [search] = useSearchParams();
  const name = path.slice(path.lastIndexOf('/') + 1) + PAGE_SUFFIX;
  const given = search.get(name) ?? '';
  return [
    /^[1-9]\d{0,6}$/.test(given) ? Number(given) : 1,
    (page) => withQuery(location, withParam(search, name, page > 1 ? String(page) : '').toString()),
  ];
}

function withQuery(path: string, query: string | undefined): string {
  return query ? `${path}?${query}` : path;
}

export function useRememberedQuery(): void {
  const [location] = useLocation();
  const query = useSearchParams()[0].toString();
  useEffect(() => {
    lastQueries.set(location, query);
  }, [location, query]);
}

/** That screen, with the filters and the page that it was left at. */
export function asLeft(path: string): string {
  return withQuery(path, lastQueries.get(path));
}
