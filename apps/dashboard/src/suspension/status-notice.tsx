import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useCan, useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

const LOOK_EVERY_MS = 30_000;

/** On every page, since it explains why changes are refused. A tab left open learns of it too. */
export function StatusNotice(): ReactNode {
  const { merchant } = useAccount();
  const mayExport = useCan('account:write');
  const { data } = useRead<Schemas['SessionView']>('/dashboard/session', undefined, LOOK_EVERY_MS);
  const { status, status_reason: reason } = data?.merchant ?? merchant;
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
