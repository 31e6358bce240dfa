import { type ReactNode, type SubmitEvent, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { MAX_MINOR_UNITS } from '#libs/money';
import { type Amount, newIdempotencyKey, toMinorUnits } from '#libs/web';
import { useAction } from '../api/hooks.js';
import { Button } from './button.js';
import { FieldError, isOutcomeUnknown } from './errors.js';
import { FieldErrors, type FormErrors, placeErrors, revealErrors } from './form-errors.js';
import { moneyText } from './formats.js';
import { useCanChange, useStatusRefusal } from './permissions.js';
import { Notice, Problem } from './states.js';
import { WORDS } from './wording.js';

const NO_ERRORS: FormErrors = { atFields: {} };

export interface FormValues {
  /** Trimmed unless `asTyped`, and undefined if empty. */
  text: (name: string, asTyped?: boolean) => string | undefined;
  all: (name: string) => string[];
  /** Split at commas, Chinese ones too, and white space. */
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
  /** Advice for when the request may have been carried out, with only its reply lost. */
  ifReplyLost?: string;
  /** As its route says: a suspended or closed merchant may still do this. */
  whileSuspended?: boolean;
  children?: ReactNode;
}

export function amountOf(text: string | undefined, currency: string, field = 'amount'): Amount {
  const value = toMinorUnits(text ?? '', currency);
  if (value === undefined) {
    throw new FieldError(field, WORDS.notAnAmount(text ?? '', currency));
  }
  const allowed = Math.min(Math.max(value, 1), MAX_MINOR_UNITS);
  if (value !== allowed) {
    const bound = moneyText({ value: allowed, currency });
    throw new FieldError(
      field,
      value < allowed ? WORDS.amountAtLeast(bound) : WORDS.amountAtMost(bound),
    );
  }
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
        .flatMap((value) => value.split(/[\s,，、]+/))
        .filter(Boolean),
    file: (name) =>
      data.getAll(name).find((value): value is File => value instanceof File && value.name !== ''),
  };
}

/** Loading the page again would lose something that was typed or chosen. */
export function hasUnsavedInput(): boolean {
  const pickers = document.querySelectorAll<HTMLInputElement>('input[type=file]');
  const loose = document.querySelectorAll<HTMLTextAreaElement>('textarea:not(form *)');
  return (
    document.querySelector('form[data-edited]') !== null ||
    [...pickers].some(({ files }) => files?.length) ||
    [...loose].some(({ value }) => value)
  );
}

export function Form({
  submit,
  submitLabel,
  isDestructive,
  extra,
  ifReplyLost,
  whileSuspended,
  children,
}: FormProps): ReactNode {
  const [key, setKey] = useState(newIdempotencyKey);
  const [errors, setErrors] = useState(NO_ERRORS);
  const [isEdited, setEdited] = useState(false);
  // `isPending` is set a moment too late to stop a second Enter.
  const isSending = useRef(false);
  const canChange = useCanChange();
  const refusal = useStatusRefusal(undefined, whileSuspended);
  const action = useAction(async (filled: FormValues) => submit(filled));

  async function send(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    // React also hands a form the events of a dialog that was opened from it.
    if (isSending.current || event.target !== event.currentTarget) return;
    const sent = event.currentTarget;
    isSending.current = true;
    setErrors(NO_ERRORS);
    try {
      await action.mutateAsync(formValuesOf(new FormData(sent, event.submitter), key));
      setKey(newIdempotencyKey());
      setEdited(false);
    } catch (error) {
      flushSync(() => setErrors(placeErrors(sent, error as Error)));
      revealErrors(sent);
    } finally {
      isSending.current = false;
    }
  }
  function forgetErrorAt({ id }: Element): void {
    const { [id]: mended, ...atFields } = errors.atFields;
    if (mended) setErrors({ ...errors, atFields });
  }
  if (!canChange) {
    return (
      <fieldset className="read-only" disabled>
        <div className="stack">{children}</div>
      </fieldset>
    );
  }
  return (
    <form
      className="stack"
      onSubmit={(event) => void send(event)}
      data-edited={isEdited || undefined}
      onChange={({ target }) => {
        setEdited(true);
        forgetErrorAt(target.closest('[data-field]') ?? target);
      }}
    >
      <FieldErrors value={errors.atFields}>{children}</FieldErrors>
      {refusal && !errors.general && <Notice>{refusal}</Notice>}
      <Problem error={errors.general ?? null} />
      {ifReplyLost && isOutcomeUnknown(action.error) && <p>{ifReplyLost}</p>}
      <div className="row buttons">
        <Button
          type="submit"
          className={isDestructive ? 'danger' : 'primary'}
          disabled={action.isPending || Boolean(refusal)}
        >
          {submitLabel}
        </Button>
        {extra}
      </div>
    </form>
  );
}
