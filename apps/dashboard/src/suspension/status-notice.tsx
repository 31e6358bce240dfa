import { type ReactNode, useEffect } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useCan, useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

const LOOK_EVERY_MS = 30_000;

/** On every page, since it explains why changes are refused. A tab left open learns of it too. */
export function StatusNotice(): ReactNode {
  const { merchant, recheck } = useAccount();
  const mayExport = useCan('account:write');
  const { data } = useRead<Schemas['SessionView']>('/dashboard/session', undefined, LOOK_EVERY_MS);
  const { status, status_reason: reason } = merchant;
  const seen = data?.merchant;
  const isStale = Boolean(seen && (seen.status !== status || seen.status_reason !== reason));
  useEffect(() => {
    if (isStale) recheck();
  }, [isStale, data, recheck]);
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
