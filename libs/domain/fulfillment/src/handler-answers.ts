import { isJsonObject, tryParseJson } from '#libs/kernel';

const HTML_DOCUMENT = /^\s*<(!doctype html|html[\s>])/i;
const MARKUP = /<(!doctype|\?xml|html|head|body|br\b|\/[a-z][\w:-]*>)/i;
/** By its start, since only the first part of a long answer is kept. */
const JSON_TEXT = /^\s*(\{\s*["}]|\[\s*["{[\]]|".*"\s*$)/s;

/** Whether a key handler's refusal is written for a program or a browser, and not for a reader. */
export function isMarkupOrJson(answer: string): boolean {
  return MARKUP.test(answer) || JSON_TEXT.test(answer);
}

/** Frameworks and hosts also send their errors with status 200, and those are nobody's keys. */
export function isErrorPage(answer: string): boolean {
  if (HTML_DOCUMENT.test(answer)) return true;
  const json = tryParseJson(answer);
  return isJsonObject(json) && Boolean(json.error);
}
