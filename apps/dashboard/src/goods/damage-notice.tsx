import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { type List, useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

const LOOK_EVERY_MS = 30_000;

/** On every page, since buyers who have paid are waiting. */
export function DamageNotice(): ReactNode {
  const { data } = useRead<List<unknown>>('/goods', { status: 'damaged', limit: 1 }, LOOK_EVERY_MS);
  const total = data?.pagination.total;
  if (!total) return null;
  return (
    <div className="page banner">
      <Notice tone="bad">
        {WORDS.damaged(total)} <Link href="/goods?status=damaged">{WORDS.repairThem(total)}</Link>
      </Notice>
    </div>
  );
}
