import { type ReactNode, type RefObject, useRef, useState } from 'react';
import { Link } from 'wouter';
import type { Amount } from '#libs/web';
import { moneyText } from './formats.js';
import { LOCALE } from './language.js';
import { type Status, statusText, type Subject } from './statuses.js';
import { WORDS } from './wording.js';

export { channelName, sizeText } from './formats.js';

const TONES: Record<string, Status[]> = {
  good: [
    'succeeded',
    'active',
    'delivered',
    'sent',
    'confirmed',
    'completed',
    'up',
    'matched',
    'verified',
    'intact',
  ],
  busy: [
    'pending',
    'invited',
    'preparing',
    'encrypting',
    'ready',
    'requested',
    'processing',
    'fetching',
    'matching',
    'running',
    'partial',
  ],
  warn: [
    'requires_action',
    'past_due',
    'retrying',
    'degraded',
    'paused',
    'deprecated',
    'discrepancies',
    'unverified',
  ],
  bad: ['failed', 'dropped', 'down', 'revoked', 'damaged', 'taken_down', 'suspended'],
};

export function Badge({ status, of }: { status: Status; of?: Subject }): ReactNode {
  const tone = Object.entries(TONES).find(([, statuses]) => statuses.includes(status))?.[0];
  return <span className={`badge ${tone ?? ''}`}>{statusText(status, of)}</span>;
}

/** The books keep fractions of a minor unit, which show on hovering. */
export function Money({ of }: { of: Amount }): ReactNode {
  const value = Math.round(of.value);
  return (
    <span className="money" title={value === of.value ? undefined : moneyText(of)}>
      {moneyText({ ...of, value })}
    </span>
  );
}

/** In the reader's zone, with UTC at hand. */
export function Time({ at }: { at: string }): ReactNode {
  const date = new Date(at);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  const text = date.toLocaleString(LOCALE, {
    year,
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
    second: '2-digit',
  });
  return (
    <time dateTime={at} title={at}>
      {text}
    </time>
  );
}

interface CopyProps {
  text: string;
  label: string;
}

function CopyButton({
  text,
  label,
  shown,
}: CopyProps & { shown: RefObject<HTMLElement | null> }): ReactNode {
  const [outcome, setOutcome] = useState<'copied' | 'selected'>();
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('copied');
    } catch {
      // A page that is not served over HTTPS has no clipboard.
      if (shown.current) getSelection()?.selectAllChildren(shown.current);
      setOutcome('selected');
    }
  }
  return (
    <button
      type="button"
      className="small"
      aria-label={WORDS.copyThe(label)}
      data-outcome={outcome}
      onClick={() => void copy()}
      onBlur={() => setOutcome(undefined)}
    >
      {WORDS[outcome ?? 'copy']}
    </button>
  );
}

/** An id in a list: whole, so that the browser finds it, with a small button that copies it. */
export function Id({ id, href }: { id: string; href?: string }): ReactNode {
  const shown = useRef<HTMLElement>(null);
  return (
    <span className="whole-id">
      <span className="id" ref={shown}>
        {href ? (
          <Link href={href} title={id}>
            {id}
          </Link>
        ) : (
          id
        )}
      </span>
      <CopyButton text={id} label={id} shown={shown} />
    </span>
  );
}

export function IdLink({ section, id }: { section: string; id: string }): ReactNode {
  return <Id id={id} href={`/${section}/${id}`} />;
}

export function Copyable({ text, label }: CopyProps): ReactNode {
  const shown = useRef<HTMLElement>(null);
  return (
    <span className="copyable">
      <code ref={shown} className={URL.canParse(text) ? 'url' : undefined}>
        {text}
      </code>
      <CopyButton text={text} label={label} shown={shown} />
    </span>
  );
}

export function Json({ of }: { of: unknown }): ReactNode {
  return <pre>{JSON.stringify(of, null, 2)}</pre>;
}

export function metadataOf({ metadata }: { metadata: object }): ReactNode {
  return Object.keys(metadata).length > 0 && <Json of={metadata} />;
}
