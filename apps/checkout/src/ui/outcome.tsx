import type { ReactNode } from 'react';
import { ApiError } from '#libs/web';
import { type Message, refusalMessage, type Wording } from '#libs/web/wording';
import { Icon, type IconName } from './icon.js';

interface OutcomeProps extends Message {
  icon: IconName;
  level?: 'h1' | 'h2';
  /** The icon beside the words, for a part of a page. */
  isCompact?: boolean;
}

/** Where things stand. Screen readers announce it when it changes. */
export function Outcome({
  icon,
  title,
  text,
  level: Heading = 'h2',
  isCompact,
}: OutcomeProps): ReactNode {
  return (
    <div className={isCompact ? 'outcome compact' : 'outcome'} role="status">
      <span className={`emblem emblem-${icon}`}>
        <Icon name={icon} />
      </span>
      <div>
        <Heading>{title}</Heading>
        {text && <p>{text}</p>}
      </div>
    </div>
  );
}

export function Problem({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="problem" role="alert">
      {children}
    </p>
  );
}

/** The API's own messages are in English, and meant for programmers. */
export function problemText(error: Error, words: Wording): string {
  if (!(error instanceof ApiError)) return words.wentWrong;
  const { status, code } = error;
  const refusal = refusalMessage(code, words);
  if (refusal) return [refusal.title, refusal.text].join('\n');
  if (status === 0) return words.unreachable;
  if (status === 429) return words.tooMany;
  return status >= 500 ? words.notAnswering : words.wentWrong;
}

export function Fact({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}
