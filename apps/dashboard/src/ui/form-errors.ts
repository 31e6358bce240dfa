import { createContext } from 'react';
import type { Complaint } from './complaint.js';
import { complaintsOf, joined } from './errors.js';

export interface FormErrors {
  /** By the id of the control. */
  atFields: Record<string, Complaint[]>;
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
  return label?.textContent.replace(/( \(optional\)|（选填）)$/, '');
}

export function placeErrors(form: HTMLFormElement, error: Error): FormErrors {
  const atFields: FormErrors['atFields'] = {};
  const rest: Complaint[] = [];
  for (const complaint of complaintsOf(error, (name) => labelOf(controlFor(form, name)))) {
    const id = complaint.field && controlFor(form, complaint.field)?.id;
    if (id) (atFields[id] ??= []).push(complaint);
    else rest.push(complaint);
  }
  if (rest.length === 0) return { atFields };
  // The error itself also carries the id of the request.
  const general =
    Object.keys(atFields).length === 0 ? error : new Error(joined(rest), { cause: error });
  return { atFields, general };
}

/** In a long form or a dialog, the error may be off the screen. */
export function revealErrors(form: HTMLFormElement): void {
  const invalid = form.querySelector<HTMLElement>('[aria-invalid=true]');
  invalid?.focus({ preventScroll: true });
  const shown = invalid?.closest('.field, fieldset') ?? form.lastElementChild;
  shown?.scrollIntoView({ block: invalid ? 'center' : 'nearest' });
}
