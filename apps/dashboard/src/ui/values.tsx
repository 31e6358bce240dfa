import { type ReactNode, useRef, useState } from 'react';
import { Link } from 'wouter';
import { type Amount, CHANNEL_NAMES, formatMoney } from '#libs/web';

const TONES = {
  good: [
    'succeeded',
    'active',
    'delivered',
    'confirmed',
    'completed',
    'up',
    'matched',
    'verified',
    'intact',
  ],
  busy: [
    'pending',
    'preparing',
    'encrypting',
    'ready',
    'requested',
    'processing',
    'fetching',
    'matching',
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
  bad: ['failed', 'dropped', 'down', 'revoked', 'damaged'],
};
const SIZE_UNITS = ['B', 'kB', 'MB', 'GB'];

/** `past_due` and `DownloadStarted` give `Past due` and `Download started`. */
export function words(name: string): string {
  const text = name.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ').toLowerCase();
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function channelName(channel: string): string {
  return CHANNEL_NAMES[channel] ?? channel;
}

export function sizeText(bytes: number): string {
  const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toLocaleString(undefined, { maximumFractionDigits: 1 })} ${SIZE_UNITS[power] ?? ''}`;
}

export function Badge({ status }: { status: string }): ReactNode {
  const tone = Object.entries(TONES).find(([, statuses]) => statuses.includes(status))?.[0];
  return <span className={`badge ${tone ?? ''}`}>{words(status)}</span>;
}

/** The books keep fractions of a minor unit, which show on hovering. */
export function Money({ of }: { of: Amount }): ReactNode {
  const value = Math.round(of.value);
  return (
    <span className="money" title={value === of.value ? undefined : formatMoney(of)}>
      {formatMoney({ ...of, value })}
    </span>
  );
}

/** In the reader's zone, with UTC at hand. */
export function Time({ at }: { at: string }): ReactNode {
  const date = new Date(at);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  const text = date.toLocaleString(undefined, {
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

/** A link by the two ends of an id, which are what tells one from another. */
export function IdLink({ section, id }: { section: string; id: string }): ReactNode {
  return (
    <Link className="id" href={`/${section}/${id}`} title={id}>
      {id.slice(0, id.indexOf('_') + 5)}…{id.slice(-6)}
    </Link>
  );
}

export function Copyable({ text, label }: { text: string; label: string }): ReactNode {
  const shown = useRef<HTMLElement>(null);
  const [outcome, setOutcome] = useState<string>();
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied');
    } catch {
      // A page that is not served over HTTPS has no clipboard.
      if (shown.current) getSelection()?.selectAllChildren(shown.current);
      setOutcome('Selected');
    }
  }
  return (
    <span className="copyable">
      <code ref={shown}>{text}</code>
      <button
        type="button"
        className="small"
        aria-label={`Copy ${label}`}
        onClick={() => void copy()}
        onBlur={() => setOutcome(undefined)}
      >
        {outcome ?? 'Copy'}
      </button>
    </span>
  );
}

export function Json({ of }: { of: unknown }): ReactNode {
  return <pre>{JSON.stringify(of, null, 2)}</pre>;
}

export function metadataOf({ metadata }: { metadata: object }): ReactNode {
  return Object.keys(metadata).length > 0 && <Json of={metadata} />;
}
