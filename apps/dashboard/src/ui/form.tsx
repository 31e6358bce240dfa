import { type ReactNode, type SubmitEvent, useState } from 'react';
import { type Amount, newIdempotencyKey, toMinorUnits } from '#libs/web';
import { useAction } from '../api/hooks.js';
import { Problem } from './states.js';

export interface FormValues {
  /** Trimmed unless `asTyped`, and undefined if empty. */
  text: (name: string, asTyped?: boolean) => string | undefined;
  all: (name: string) => string[];
  /** Split at commas and white space. */
  list: (name: string) => string[];
  file: (name: string) => File | undefined;
  /** The same while the form is sent again after a failure, so that nothing is made twice. */
  key: string;
}

export interface FormProps {
  submit: (filled: FormValues) => Promise<unknown>;
  submitLabel: string;
  isDestructive?: boolean;
  /** More buttons, after the one that submits. */
  extra?: ReactNode;
  children?: ReactNode;
}

export function amountOf(text: string | undefined, currency: string): Amount {
  const value = toMinorUnits(text ?? '', currency);
  if (value === undefined)
    throw new Error(
      `“${text ?? ''}” is not an amount in ${currency}. Use digits, with no more decimals than the currency has.`,
    );
  return { value, currency };
}

function formValuesOf(data: FormData, key: string): FormValues {
  const all = (name: string): string[] =>
    data.getAll(name).filter((value) => typeof value === 'string');
  return {
    all,
    key,
    text: (name, asTyped) =>
      all(name)
        .map((value) => (asTyped ? value : value.trim()))
        .find(Boolean),
    list: (name) =>
      all(name)
        .flatMap((value) => value.split(/[\s,]+/))
        .filter(Boolean),
    file: (name) =>
      data.getAll(name).find((value): value is File => value instanceof File && value.name !== ''),
  };
}

export function Form({
  submit,
  submitLabel,
  isDestructive,
  extra,
  children,
}: FormProps): ReactNode {
  const [key, setKey] = useState(newIdempotencyKey);
  const action = useAction(async (filled: FormValues) => submit(filled));
  function send(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const filled = formValuesOf(new FormData(event.currentTarget, event.submitter), key);
    const buttons = event.currentTarget.lastElementChild;
    action.mutate(filled, {
      onSuccess: () => setKey(newIdempotencyKey()),
      // The error shows just above the buttons, which on a phone may then be off the screen.
      onError: () => requestAnimationFrame(() => buttons?.scrollIntoView({ block: 'nearest' })),
    });
  }
  return (
    <form className="stack" onSubmit={send}>
      {children}
      <Problem error={action.error} />
      <div className="row buttons">
        <button className={isDestructive ? 'danger' : 'primary'} disabled={action.isPending}>
          {submitLabel}
        </button>
        {extra}
      </div>
    </form>
  );
}
