import { type ReactNode, type RefObject, useId, useRef, useState } from 'react';
import { useLanguage } from './language.js';

/** Stricter than the gateway about the domain, since `name@gmail` is a slip that loses the receipt. */
const ADDRESS = /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/;

export interface EmailInput {
  /** As it will be sent. */
  address: string;
  isRequired: boolean;
  problem?: 'emailMissing' | 'emailInvalid';
  inputRef: RefObject<HTMLInputElement | null>;
  change: (text: string) => void;
  /** Whether the form may be sent. If not, the field says why. */
  check: () => boolean;
  /** For an address that the gateway has refused. */
  refuse: () => void;
}

export function useEmailInput(isRequired: boolean, initial = ''): EmailInput {
  const [text, setText] = useState(initial);
  const [problem, setProblem] = useState<EmailInput['problem']>();
  const inputRef = useRef<HTMLInputElement>(null);
  // Chinese keyboards type full-width letters, at signs and full stops.
  const address = text.normalize('NFKC').replaceAll('。', '.').trim();

  function refuse(): void {
    setProblem(address ? 'emailInvalid' : 'emailMissing');
    inputRef.current?.focus();
  }

  function check(): boolean {
    const isGood = address ? ADDRESS.test(address) : !isRequired;
    if (!isGood) refuse();
    return isGood;
  }

  function change(typed: string): void {
    setText(typed);
    setProblem(undefined);
  }

  return { address, isRequired, problem, inputRef, change, check, refuse };
}

/** Its form needs `noValidate`, since a browser's own messages are not in the page's language. */
export function EmailField({ input, hint }: { input: EmailInput; hint?: string }): ReactNode {
  const { words } = useLanguage();
  const { address, isRequired, problem, inputRef, change } = input;
  const id = useId();
  // Not controlled: browsers rewrite the value of such a field, which would move the caret.
  const [shownFirst] = useState(address);
  return (
    <div className="entry">
      <label htmlFor={id}>{isRequired ? words.email : words.emailOptional}</label>
      <input
        id={id}
        ref={inputRef}
        type="email"
        name="email"
        autoComplete="email"
        autoCapitalize="none"
        spellCheck={false}
        maxLength={254}
        required={isRequired}
        defaultValue={shownFirst}
        aria-invalid={problem !== undefined}
        aria-describedby={`${id}-about`}
        onChange={({ target }) => change(target.value)}
      />
      <div id={`${id}-about`}>
        {problem && <p role="alert">{words[problem]}</p>}
        {hint && <small>{hint}</small>}
      </div>
    </div>
  );
}
