import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { grants, type Permission, type Resource } from '#libs/permissions';
import { useCan } from '../api/hooks.js';
import { Page } from '../ui/page.js';
import { ChangesNeed } from '../ui/permissions.js';
import { Empty } from '../ui/states.js';
import { WORDS } from './wording.js';

interface Needs {
  toOpen?: Permission;
  toChange?: Permission;
}

function of(resource: Resource): Needs {
  return { toOpen: `${resource}:read`, toChange: `${resource}:write` };
}

/** By the first part of the path. A section that is not here is open to every member. */
const NEEDS: Record<string, Needs> = {
  activity: { toOpen: 'activity:read' },
  buyers: of('buyers'),
  channels: of('channels'),
  coupons: of('coupons'),
  deliveries: of('deliveries'),
  goods: { toOpen: 'deliveries:read', toChange: 'services:write' },
  keys: of('api_keys'),
  licenses: of('licenses'),
  mail: of('payment_intents'),
  payments: of('payment_intents'),
  pools: of('key_pools'),
  reconciliation: of('reconciliation'),
  refunds: of('refunds'),
  services: of('services'),
  settings: of('services'),
  shop: of('services'),
  subscriptions: of('subscriptions'),
  team: of('members'),
  webhooks: of('webhooks'),
};

const EDITOR = /^\/services\/(new|.+\/edit)$/;

export function mayOpenSection(held: string[], section: string): boolean {
  const needed = NEEDS[section]?.toOpen;
  return needed === undefined || grants(held, needed);
}

/** Shows the page as far as the member's role allows. */
export function SectionAccess({ children }: { children: ReactNode }): ReactNode {
  const [location] = useLocation();
  const { toOpen, toChange } = NEEDS[location.split('/')[1] ?? ''] ?? {};
  const canChange = useCan(toChange);
  if (!useCan(EDITOR.test(location) ? toChange : toOpen)) {
    return (
      <Page title={WORDS.notForRole}>
        <Empty title={WORDS.askOwner}>
          <Link href="/">{WORDS.toOverview}</Link>
        </Empty>
      </Page>
    );
  }
  return (
    <ChangesNeed value={toChange}>
      {children}
      {!canChange && <p className="page soft">{WORDS.readOnly}</p>}
    </ChangesNeed>
  );
}
