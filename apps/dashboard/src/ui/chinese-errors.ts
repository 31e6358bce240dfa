import type { ApiError } from '#libs/web';
import {
  BY_CODE,
  type Code,
  RULES,
  SAID_IN_FULL,
  UNKNOWN_CODE,
  WRONG_FIELD,
} from './error-wording.js';
import type { Complaint, LabelOf, Part } from './complaint.js';

/** By the error's code and the field's label, with the API's sentence where that says more. */
export function inChinese(
  { code }: ApiError,
  { sentence, subject, fields }: Part,
  labelOf: LabelOf,
): Complaint {
  const field = subject ?? fields[0];
  const label = field && labelOf(field);
  if (label && (subject !== undefined || code === 'invalid_request')) {
    const rest = sentence.slice(subject?.length).trim();
    const rule = RULES.find(([phrase]) => phrase.test(rest));
    return rule
      ? { field, text: `“${label}”${rest.replace(...rule)}` }
      : { field, text: `“${label}”${WRONG_FIELD}`, original: sentence };
  }
  // A tab may be older than the gateway that answers it.
  const text = Object.hasOwn(BY_CODE, code) ? BY_CODE[code as Code] : UNKNOWN_CODE;
  return { field, text, original: SAID_IN_FULL.includes(code) ? undefined : sentence };
}
