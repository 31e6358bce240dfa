import { type ReactNode, useEffect, useState } from 'react';
import { ROOT } from '#libs/web';
import { useParam } from '../ui/address.js';
import { Notice } from '../ui/states.js';
import { FAILURES, WORDS } from './single-sign-on-wording.js';

interface Props {
  app: 'operator' | 'dashboard';
  isEnabled?: boolean;
}

function isFailure(code: string): code is keyof typeof FAILURES {
  return Object.hasOwn(FAILURES, code);
}

/** The way to the OpenID Connect provider, and why the last visit there failed. */
export function SingleSignOn({ app, isEnabled }: Props): ReactNode {
  const [given, setGiven] = useParam('sso_error');
  const [failure] = useState(given);
  // Out of the address, so that it does not show again after the next sign-out.
  useEffect(() => {
    if (given) setGiven('');
  }, [given, setGiven]);
  const here = location.pathname.slice(ROOT.length) + location.search;
  const start = `${ROOT}/v1/${app}/oidc/start?return_to=${encodeURIComponent(here)}`;
  // The provider would otherwise send the same account straight back.
  const needsAnother = failure === 'not_allowed' || failure === 'unverified';
  return (
    <>
      {isFailure(failure) && <Notice tone="bad">{FAILURES[failure]}</Notice>}
      {isEnabled && (
        <>
          <a
            className="button primary single-sign-on"
            href={needsAnother ? `${start}&prompt=login` : start}
          >
            {needsAnother ? WORDS.anotherAccount : WORDS.signIn}
          </a>
          <p className="soft">{WORDS.otherwise[app]}</p>
        </>
      )}
    </>
  );
}
