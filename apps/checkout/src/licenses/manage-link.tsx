import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useLicenseWords } from './words.js';

/** For an order whose link has run out, so that freeing a seat takes no reissue. */
export function ManageLicenseLink(): ReactNode {
  return (
    <Link className="secondary" href="/license">
      {useLicenseWords().manage}
    </Link>
  );
}
