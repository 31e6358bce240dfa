import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { ChannelHealth } from '../channels/channel-health.js';
import { PaymentTable } from '../payments/payments.js';
import { Card, Page } from '../ui/page.js';
import { IfAllowed } from '../ui/permissions.js';
import { FirstRun } from './first-run.js';
import { Revenue } from './revenue.js';
import { SupportNudge } from './support-nudge.js';
import { WORDS } from './wording.js';

export function Overview(): ReactNode {
  return (
    <Page title={WORDS.title}>
      <IfAllowed needs="services:write">
        <SupportNudge />
        <FirstRun />
      </IfAllowed>
      <IfAllowed needs="reconciliation:read">
        <Revenue />
      </IfAllowed>
      <Card title={WORDS.recent} actions={<Link href="/payments">{WORDS.seeAll}</Link>}>
        <PaymentTable isGlance />
      </Card>
      <ChannelHealth />
    </Page>
  );
}
