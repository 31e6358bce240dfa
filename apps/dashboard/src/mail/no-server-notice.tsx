import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

export function NoServerNotice(): ReactNode {
  const { mode } = useAccount();
  const { data } = useRead<Schemas['MailSettingsView']>('/mail/settings');
  if (!data || data.enabled) return null;
  return <Notice>{WORDS.noServer[mode](<code>ITPAY_SMTP_URL</code>)}</Notice>;
}
