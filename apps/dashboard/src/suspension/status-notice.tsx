import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAccount, useCan } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

/** On every page, since it explains why changes are refused. */
export function StatusNotice(): ReactNode {
  const { merchant } = useAccount();
  const mayExport = useCan('account:write');
  const { status, status_reason: reason } = merchant;
  if (status === 'active') return null;
  return (
    <div className="page banner">
      <Notice tone="bad">
        {WORDS.status[status]} {reason && <strong>{WORDS.reason(<bdi>{reason}</bdi>)}</strong>}{' '}
        {mayExport && <Link href="/settings">{WORDS.toExport}</Link>}
      </Notice>
    </div>
  );
}
