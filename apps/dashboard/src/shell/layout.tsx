import type { ReactNode } from 'react';
import type { Mode } from '../api/client.js';
import { useAccount } from '../api/hooks.js';
import { DamageNotice } from '../goods/damage-notice.js';
import { SearchBox } from '../payments/search-box.js';
import { StatusNotice } from '../suspension/status-notice.js';
import { Segments } from '../ui/fields.js';
import { IfAllowed } from '../ui/permissions.js';
import { Frame } from './frame.js';
import { mayOpenSection, SectionAccess } from './section-access.js';
import { useSessionWatch } from './session-watch.js';
import { MENU, WORDS } from './wording.js';

const SECTIONS: Record<string, Record<string, string>> = {
  '': { '': MENU.overview },
  [MENU.sales]: {
    payments: MENU.payments,
    deliveries: MENU.deliveries,
    refunds: MENU.refunds,
    subscriptions: MENU.subscriptions,
    licenses: MENU.licenses,
    buyers: MENU.buyers,
    mail: MENU.mail,
    reconciliation: MENU.reconciliation,
  },
  [MENU.setUp]: {
    services: MENU.services,
    goods: MENU.goods,
    shop: MENU.shop,
    pools: MENU.pools,
    coupons: MENU.coupons,
    channels: MENU.channels,
    settings: MENU.settings,
    team: MENU.team,
    security: MENU.security,
    activity: MENU.activity,
  },
  [MENU.developers]: { webhooks: MENU.webhooks, keys: MENU.keys },
};

function sectionsFor(held: string[]): typeof SECTIONS {
  const groups = Object.entries(SECTIONS).flatMap(([group, links]) => {
    const open = Object.entries(links).filter(([section]) => mayOpenSection(held, section));
    return open.length > 0 ? [[group, Object.fromEntries(open)] as const] : [];
  });
  return Object.fromEntries(groups);
}

interface Props {
  onSwitch: (mode: Mode) => void;
  onSignOut: () => Promise<void>;
  children: ReactNode;
}

export function Layout({ onSwitch, onSignOut, children }: Props): ReactNode {
  const { merchant, mode, permissions } = useAccount();
  useSessionWatch();
  return (
    <Frame
      name={merchant.name}
      mode={mode}
      sections={sectionsFor(permissions)}
      aboveMenu={
        <Segments label={WORDS.mode} value={mode} options={WORDS.modes} onChange={onSwitch} />
      }
      onSignOut={onSignOut}
    >
      {mode === 'test' && <p className="test-mode">{WORDS.testMode}</p>}
      <StatusNotice />
      <SearchBox />
      <IfAllowed needs="deliveries:read">
        <DamageNotice />
      </IfAllowed>
      <SectionAccess>{children}</SectionAccess>
    </Frame>
  );
}
