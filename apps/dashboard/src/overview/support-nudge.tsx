import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

export function SupportNudge(): ReactNode {
  const { data } = useRead<Schemas['SupportView']>('/merchant/support');
  if (!data || Object.values(data).some(Boolean)) return null;
  return (
    <Notice>
      {WORDS.noSupport} <Link href="/settings">{WORDS.addSupport}</Link>
    </Notice>
  );
}
