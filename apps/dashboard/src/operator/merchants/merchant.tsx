import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { isNotFound, useRead } from '../../api/hooks.js';
import { Page } from '../../ui/page.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Badge } from '../../ui/values.js';
import { useScopes } from '../scopes.js';
import { MENU } from '../shell/wording.js';
import { ACTIONS, PANELS } from './panels.js';
import { TABS, WORDS } from './wording.js';

const ALL_TABS = Object.keys(TABS) as (keyof typeof TABS)[];

export function Merchant({ id, tab }: { id: string; tab?: string }): ReactNode {
  const may = useScopes();
  const query = useRead<Schemas['MerchantView']>(`/admin/merchants/${id}`);
  const merchant = query.data;
  const tabs = ALL_TABS.filter((name) => PANELS[name].some(({ needs }) => may(needs)));
  const current = tabs.find((name) => name === tab) ?? 'overview';
  const show = (parts: typeof ACTIONS): ReactNode =>
    merchant &&
    parts.map(({ needs, Panel }, at) => may(needs) && <Panel key={at} merchant={merchant} />);
  return (
    <Page
      title={merchant?.name ?? WORDS.merchant}
      badge={merchant && <Badge status={merchant.status} />}
      back={['/merchants', MENU.merchants]}
      actions={show(ACTIONS)}
    >
      {isNotFound(query.error) ? (
        <Empty title={WORDS.noSuchMerchant} />
      ) : (
        <Loaded query={query}>
          {() => (
            <>
              <nav className="tabs" aria-label={WORDS.tabs}>
                {tabs.map((name) => (
                  <Link
                    key={name}
                    href={`/merchants/${id}${name === 'overview' ? '' : `/${name}`}`}
                    aria-current={name === current ? 'page' : undefined}
                  >
                    {TABS[name]}
                  </Link>
                ))}
              </nav>
              {show(PANELS[current])}
            </>
          )}
        </Loaded>
      )}
    </Page>
  );
}
