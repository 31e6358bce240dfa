import { type ReactNode, useEffect, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { ICON, ROOT } from '#libs/web';
import type { Mode } from '../api/client.js';
import { ActionButton } from '../ui/actions.js';
import { LanguageChoice } from './language-choice.js';
import { WORDS } from './wording.js';

interface Props {
  name: string;
  mode?: Mode;
  /** By the heading of a group, and then by path: the label of each link. */
  sections: Record<string, Record<string, string>>;
  aboveMenu?: ReactNode;
  onSignOut: () => Promise<void>;
  children: ReactNode;
}

/** The menu beside a page, in the dashboard and in the operator's console. */
export function Frame({ name, mode, sections, aboveMenu, onSignOut, children }: Props): ReactNode {
  const [location] = useLocation();
  const [isMenuOpen, setMenuOpen] = useState(false);
  useEffect(() => {
    // On a low screen the menu scrolls.
    document.querySelector('#sections [aria-current]')?.scrollIntoView({ block: 'nearest' });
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
          <bdi>{name}</bdi>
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
          {aboveMenu}
          {Object.entries(sections).map(([group, links]) => (
            <div key={group}>
              {group && Object.keys(links).length > 0 && <p className="group">{group}</p>}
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
        {children}
      </main>
    </div>
  );
}
