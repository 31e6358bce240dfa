import { type ReactNode, useState } from 'react';

/** The gateway may be open under another name than its public one, and only this origin may load. */
export function onThisOrigin(url: string): string {
  const { pathname, search } = new URL(url);
  return pathname + search;
}

/** A seller's picture beside the words that name it. One that does not load leaves no gap. */
export function Picture({
  url,
  className,
}: {
  url?: string | null;
  className?: string;
}): ReactNode {
  const [broken, setBroken] = useState<string>();
  if (!url || url === broken) return null;
  return (
    <img className={className} src={onThisOrigin(url)} alt="" onError={() => setBroken(url)} />
  );
}
