import { type ReactNode, useEffect, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { ICON, ROOT } from '#libs/web';
import type { Mode } from '../api/client.js';
import { useAccount } from '../api/hooks.js';
import { DamageNotice } from '../goods/damage-notice.js';
import { SearchBox } from '../payments/search-box.js';
import { ActionButton } from '../ui/actions.js';
import { Segments } from '../ui/fields.js';
import { LanguageChoice } from './language-choice.js';
import { MENU, WORDS } from './wording.js';

const SECTIONS = {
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
  },
  [MENU.developers]: { webhooks: MENU.webhooks, keys: MENU.keys },
};

interface Props {
  onSwitch: (mode: Mode) => void;
  onSignOut: () => Promise<void>;
  children: ReactNode;
}

export function Layout({ onSwitch, onSignOut, children }: Props): ReactNode {
  const { merchant, mode } = useAccount();
  const [location] = useLocation();
  const [isMenuOpen, setMenuOpen] = useState(false);
  useEffect(() => {
    scrollTo(0, 0);
  }, [location]);
  const current = location.split('/')[1];
  return (
    <div className="shell" data-mode={mode}>
      <a className="skip" href="#content">
        {WORDS.skip}
      </a>
      <header className="sidebar">
        <div className="brand">
          <img src={ICON} alt="" width="28" height="28" />
          <bdi>{merchant.name}</bdi>
          <button
            className="menu"
            aria-expanded={isMenuOpen}
            aria-controls="sections"
            onClick={() => setMenuOpen(!isMenuOpen)}
          >
            {WORDS.menu}
          </button>
        </div>
        <nav id="sections" aria-label={WORDS.sections} data-open={isMenuOpen}>
          <Segments label={WORDS.mode} value={mode} options={WORDS.modes} onChange={onSwitch} />
          {Object.entries(SECTIONS).map(([group, links]) => (
            <div key={group}>
              {group && <p className="group">{group}</p>}
              {Object.entries(links).map(([path, label]) => (
                <Link
                  key={path}
                  href={`/${path}`}
                  aria-current={path === current ? 'page' : undefined}
                  onClick={() => setMenuOpen(false)}
                >
                  {label}
                </Link>
              ))}
            </div>
          ))}
          <a href={`${ROOT}/docs`} target="_blank">
            {WORDS.reference}
          </a>
          <div className="account">
            <LanguageChoice />
            <ActionButton run={onSignOut}>{WORDS.signOut}</ActionButton>
          </div>
        </nav>
      </header>
      <main id="content" tabIndex={-1}>
        {mode === 'test' && <p className="test-mode">{WORDS.testMode}</p>}
        <SearchBox />
        <DamageNotice />
        {children}
      </main>
    </div>
  );
}
