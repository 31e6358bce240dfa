import { createContext } from 'react';
import { complaintsOf } from './errors.js';

export interface FormErrors {
  /** By the id of the control. */
  atFields: Record<string, string>;
  /** What belongs to no control. */
  general?: Error;
}

export const FieldErrors = createContext<FormErrors['atFields']>({});

/** The closest match: `amount.value` goes to `amount`, and `credentials.app_id` to `app_id`. */
function controlFor(form: HTMLFormElement, field: string): HTMLElement | undefined {
  const controls = [...form.querySelectorAll<HTMLElement>('[data-field]')];
  const parts = field.split('.');
  const names = [
    ...parts.map((_, at) => parts.slice(0, parts.length - at).join('.')),
    parts.slice(1).join('.'),
  ];
  return names
    .filter(Boolean)
    .flatMap((name) => controls.filter(({ dataset }) => dataset.field === name))[0];
}

function labelOf(control: HTMLElement | undefined): string | undefined {
  const label = control?.closest('.field, fieldset')?.querySelector('label, legend');
  return label?.textContent.replace(/ \(optional\)$/, '');
}

export function placeErrors(form: HTMLFormElement, error: Error): FormErrors {
  const atFields: FormErrors['atFields'] = {};
  const rest: string[] = [];
  for (const { field, text } of complaintsOf(error, (name) => labelOf(controlFor(form, name)))) {
    const id = field && controlFor(form, field)?.id;
    if (id) atFields[id] = atFields[id] ? `${atFields[id]} ${text}` : text;
    else rest.push(text);
  }
  if (rest.length === 0) return { atFields };
  // The error itself also carries the id of the request.
  const general = Object.keys(atFields).length === 0 ? error : new Error(rest.join(' '));
  return { atFields, general };
}

/** In a long form or a dialog, the error may be off the screen. */
export function revealErrors(form: HTMLFormElement): void {
  const invalid = form.querySelector<HTMLElement>('[aria-invalid=true]');
  invalid?.focus({ preventScroll: true });
  const shown = invalid?.closest('.field, fieldset') ?? form.lastElementChild;
  shown?.scrollIntoView({ block: invalid ? 'center' : 'nearest' });
}
