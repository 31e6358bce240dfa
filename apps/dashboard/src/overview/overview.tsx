import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { ChannelHealth } from '../channels/channel-health.js';
import { PaymentTable } from '../payments/payments.js';
import { Card, Page } from '../ui/page.js';
import { FirstRun } from './first-run.js';
import { Revenue } from './revenue.js';
import { SupportNudge } from './support-nudge.js';

export function Overview(): ReactNode {
  return (
    <Page title="Overview">
      <SupportNudge />
      <FirstRun />
      <Revenue />
      <Card title="Recent transactions" actions={<Link href="/payments">See all</Link>}>
        <PaymentTable isGlance />
      </Card>
      <ChannelHealth />
    </Page>
  );
}
