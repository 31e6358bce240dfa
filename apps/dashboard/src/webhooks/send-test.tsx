import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { WORDS } from './wording.js';

/** `id` is an endpoint's or a service's. It leads to the page that shows the answer. */
export function SendTest({ id }: { id: string }): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  async function send(): Promise<void> {
    const path = `/webhook-endpoints/${id}/test`;
    const { event_id } = await api.send<Schemas['WebhookTestView']>('POST', path);
    navigate(`/webhooks/${event_id}`);
  }
  return (
    <ActionButton look="small" run={send}>
      {WORDS.sendTest}
    </ActionButton>
  );
}
