import type { ReactNode } from 'react';
import { Field } from '../ui/fields.js';
import { WORDS } from './wording.js';

/** Not numeric, since a recovery code has letters. */
export function CodeField({ autoFocus }: { autoFocus?: boolean }): ReactNode {
  return (
    <Field
      label={WORDS.code}
      hint={WORDS.codeHint}
      name="code"
      autoComplete="one-time-code"
      autoCapitalize="none"
      spellCheck={false}
      maxLength={40}
      autoFocus={autoFocus}
      required
    />
  );
}

export function CurrentPasswordField(): ReactNode {
  return (
    <Field
      label={WORDS.currentPassword}
      name="current_password"
      type="password"
      autoComplete="current-password"
      required
    />
  );
}

export function NewPasswordField({ label = WORDS.newPassword }: { label?: string }): ReactNode {
  return (
    <Field
      label={label}
      hint={WORDS.passwordHint}
      name="password"
      type="password"
      autoComplete="new-password"
      minLength={10}
      required
    />
  );
}
