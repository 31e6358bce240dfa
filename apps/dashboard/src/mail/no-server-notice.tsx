import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';

export function NoServerNotice(): ReactNode {
  const { mode } = useAccount();
  const { data } = useRead<Schemas['MailSettingsView']>('/mail/settings');
  if (!data || data.enabled) return null;
  return (
    <Notice>
      {mode === 'live' ? 'Your buyers get no mail' : 'In live mode your buyers will get no mail'},
      because this gateway has no mail server. Ask its operator to set <code>ITPAY_SMTP_URL</code>.
    </Notice>
  );
}
