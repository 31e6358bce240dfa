import type { ReactNode } from 'react';
import { useAccount } from '../api/hooks.js';
import { mayOpenSection } from '../shell/section-access.js';
import { Card, Page } from '../ui/page.js';
import { ActivityList, type Entry } from './activity-list.js';
import { WORDS } from './wording.js';

/** The kinds of object that have a page of their own. */
const SECTIONS: Partial<Record<string, string>> = {
  coupon: 'coupons',
  delivery: 'deliveries',
  key_pool: 'pools',
  license: 'licenses',
  mail: 'mail',
  payment: 'payments',
  service: 'services',
  subscription: 'subscriptions',
};

export function Activity(): ReactNode {
  const { permissions } = useAccount();
  function pageOf({ type, id }: Entry['object']): string | undefined {
    const section = SECTIONS[type];
    return section && id && mayOpenSection(permissions, section) ? `/${section}/${id}` : undefined;
  }
  return (
    <Page title={WORDS.title}>
      <p className="soft">{WORDS.about}</p>
      <Card>
        <ActivityList path="/activity" pageOf={pageOf} />
      </Card>
    </Page>
  );
}
