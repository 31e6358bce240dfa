import type { UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, use } from 'react';
import { ApiError } from '#libs/web';
import { AccountContext, isNotFound, useAccount } from '../api/hooks.js';
import { Button } from './button.js';
import { ComplaintText } from './complaint-text.js';
import { complaintsOf } from './errors.js';
import { MODE_NAMES } from './terms.js';
import { WORDS } from './wording.js';

export function Problem({
  error,
  onRetry,
}: {
  error: Error | null;
  onRetry?: () => void;
}): ReactNode {
  if (!error) return null;
  const requestId = error instanceof ApiError && error.status >= 500 && error.requestId;
  return (
    <div className="notice bad" role="alert">
      <p>
        <ComplaintText of={complaintsOf(error)} /> {requestId && <code>{requestId}</code>}
      </p>
      {onRetry && (
        <button type="button" onClick={onRetry}>
          {WORDS.tryAgain}
        </button>
      )}
    </div>
  );
}

export function Notice({
  tone = 'warn',
  children,
}: {
  tone?: 'good' | 'warn' | 'bad';
  children: ReactNode;
}): ReactNode {
  return (
    <div className={`notice ${tone}`} role="status">
      <p>{children}</p>
    </div>
  );
}

export function Empty({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

/** Shows the same page in the other mode. */
export function OtherModeButton(): ReactNode {
  const { mode, setMode } = useAccount();
  const other = mode === 'test' ? 'live' : 'test';
  return <Button onClick={() => setMode(other)}>{WORDS.lookIn(MODE_NAMES[other])}</Button>;
}

/** What was read stays in view when reading it again fails, under the error. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  const { data, error } = query;
  const mode = use(AccountContext)?.mode;
  if (mode && isNotFound(error)) {
    return (
      <Empty title={WORDS.notFoundIn(MODE_NAMES[mode])} action={<OtherModeButton />}>
        {WORDS.deletedOrIn(MODE_NAMES[mode === 'test' ? 'live' : 'test'])}
      </Empty>
    );
  }
  return (
    <>
      <Problem error={error} onRetry={() => void query.refetch()} />
      {data !== undefined && children(data)}
      {data === undefined && !error && (
        <div className="loading" role="status" aria-label={WORDS.loading}>
          <span />
          <span />
          <span />
        </div>
      )}
    </>
  );
}
