import { type ComponentProps, type ReactNode, use, useId } from 'react';
import { useParam } from './address.js';
import { ComplaintText } from './complaint-text.js';
import { FieldErrors } from './form-errors.js';
import { type Status, statusText, type Subject } from './statuses.js';
import { WORDS } from './wording.js';

interface Labelled {
  label: string;
  hint?: ReactNode;
  /** What the API calls it, if not `name`. The API's errors about that field show here. */
  field?: string;
}

interface ControlProps {
  id: string;
  'data-field': string;
  'aria-describedby'?: string;
  'aria-invalid'?: true;
}

/** The attributes of a control, and its error and hint. */
function useControl(field = '', hint?: ReactNode): [ControlProps, notes: ReactNode] {
  const id = useId();
  const error = use(FieldErrors)[id];
  const described = [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ');
  return [
    {
      id,
      'data-field': field,
      'aria-describedby': described || undefined,
      'aria-invalid': error ? true : undefined,
    },
    <>
      {error && (
        <small id={`${id}-error`} className="error" role="alert">
          <ComplaintText of={error} />
        </small>
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </>,
  ];
}

function Frame({
  label,
  hint,
  field,
  children,
}: Labelled & { children: (control: ControlProps) => ReactNode }): ReactNode {
  const [control, notes] = useControl(field, hint);
  return (
    <div className="field">
      <label htmlFor={control.id}>{label}</label>
      {children(control)}
      {notes}
    </div>
  );
}

/** Several controls that make one field. */
export function FieldGroup({
  label,
  hint,
  field,
  children,
}: Labelled & { children: ReactNode }): ReactNode {
  const [control, notes] = useControl(field, hint);
  return (
    <fieldset {...control} tabIndex={-1}>
      <legend>{label}</legend>
      {children}
      {notes}
    </fieldset>
  );
}

export function Field({
  label,
  hint,
  field,
  ...input
}: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Frame label={label} hint={hint} field={field ?? input.name}>
      {(control) => <input {...control} {...input} />}
    </Frame>
  );
}

export function TextArea({
  label,
  hint,
  field,
  ...input
}: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Frame label={label} hint={hint} field={field ?? input.name}>
      {(control) => <textarea rows={3} {...control} {...input} />}
    </Frame>
  );
}

function optionsOf(options: Record<string, string>): ReactNode {
  return Object.entries(options).map(([value, text]) => (
    <option key={value} value={value}>
      {text}
    </option>
  ));
}

export function Select({
  label,
  hint,
  field,
  options,
  ...select
}: Labelled & { options: Record<string, string> } & ComponentProps<'select'>): ReactNode {
  return (
    <Frame label={label} hint={hint} field={field ?? select.name}>
      {(control) => (
        <select {...control} {...select}>
          {optionsOf(options)}
        </select>
      )}
    </Frame>
  );
}

export function Check({ label, ...input }: { label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} /> {label}
    </label>
  );
}

export function inWords(statuses: Status[], of?: Subject): Record<string, string> {
  return Object.fromEntries(statuses.map((status) => [status, statusText(status, of)]));
}

/** A filter lives in the address, so that it survives going back and can be shared. */
export function useFilter(
  name: keyof typeof WORDS.filters,
  anyLabel: string,
  options: Record<string, string>,
): [value: string | undefined, control: ReactNode] {
  const [given, choose] = useParam(name);
  const value = Object.hasOwn(options, given) ? given : undefined;
  return [
    value,
    <select
      key={name}
      aria-label={WORDS.filters[name]}
      value={value ?? ''}
      onChange={({ target }) => choose(target.value)}
    >
      {optionsOf({ '': anyLabel, ...options })}
    </select>,
  ];
}

interface SegmentsProps<Value extends string> {
  label: string;
  value: Value;
  options: Record<Value, string>;
  onChange: (value: Value) => void;
}

export function Segments<Value extends string>({
  label,
  value,
  options,
  onChange,
}: SegmentsProps<Value>): ReactNode {
  return (
    <div className="segments" role="group" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
        >
          {options[option]}
        </button>
      ))}
    </div>
  );
}
