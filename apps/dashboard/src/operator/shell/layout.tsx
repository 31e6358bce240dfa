import type { ReactNode } from 'react';
import { Link, Redirect, Route, Switch } from 'wouter';
import { Frame } from '../../shell/frame.js';
import { WORDS as SHELL } from '../../shell/wording.js';
import { Page } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { Merchant } from '../merchants/merchant.js';
import { type OperatorScope, useScopes } from '../scopes.js';
import { PAGES } from './pages.js';
import { WORDS } from './wording.js';

/** An id from the address bar goes into the API's paths, so it is held to an id's characters. */
const MERCHANT_PATH = /^\/merchants\/(?<id>[\w-]+)(?:\/(?<tab>\w+))?$/;

function Guarded({ needs, children }: { needs: OperatorScope; children: ReactNode }): ReactNode {
  if (useScopes()(needs)) return children;
  return (
    <Page title={WORDS.notAllowed}>
      <Empty title={WORDS.needsScope(needs)} action={<Link href="/">{WORDS.toStart}</Link>}>
        {WORDS.askForScope}
      </Empty>
    </Page>
  );
}

export function Layout(props: { name: string; onSignOut: () => Promise<void> }): ReactNode {
  const may = useScopes();
  const allowed = PAGES.filter(({ needs }) => may(needs));
  const sections: Record<string, Record<string, string>> = {};
  for (const { group = '', path, label } of allowed) (sections[group] ??= {})[path] = label;
  return (
    <Frame
      name={WORDS.console}
      sections={sections}
      aboveMenu={<p className="soft signed-in">{WORDS.signedInAs(<bdi>{props.name}</bdi>)}</p>}
      onSignOut={props.onSignOut}
    >
      <Switch>
        <Route path="/">
          {allowed[0] ? (
            <Redirect to={`/${allowed[0].path}`} replace />
          ) : (
            <Page title={WORDS.console}>
              <Empty title={WORDS.noPages}>{WORDS.askForScope}</Empty>
            </Page>
          )}
        </Route>
        {PAGES.map(({ path, needs, Page: Shown }) => (
          <Route key={path} path={`/${path}`}>
            <Guarded needs={needs}>
              <Shown />
            </Guarded>
          </Route>
        ))}
        <Route<{ id: string; tab?: string }> path={MERCHANT_PATH}>
          {({ id, tab }) => (
            <Guarded needs="merchants:read">
              <Merchant key={id} id={id} tab={tab} />
            </Guarded>
          )}
        </Route>
        <Route>
          <Page title={SHELL.noPage}>
            <Empty title={SHELL.nothingHere}>
              <Link href="/">{WORDS.toStart}</Link>
            </Empty>
          </Page>
        </Route>
      </Switch>
    </Frame>
  );
}
