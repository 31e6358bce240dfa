import { sha256 } from '../harness/merchant.js';

const MAX_CHANGES_SHOWN = 20;

/** A request, kept as data so that any later release can be asked it. */
export interface Question {
  method?: string;
  path: string;
  headers?: Record<string, string>;
  body?: string;
  /** Fields, at any depth, that differ from one asking to the next or are prose. */
  ignore?: string[];
}

/** `body` is JSON, text, or the SHA-256 of anything else. */
export interface Answer {
  status: number;
  body: any;
}

export type Exchange = Question & { answer: Answer };

export async function ask(gateway: { url: string }, question: Question): Promise<Answer> {
  const { method, path, headers, body, ignore = [] } = question;
  const response = await fetch(gateway.url + path, { method, headers, body, redirect: 'manual' });
  const { status } = response;
  const bytes = Buffer.from(await response.arrayBuffer());
  const type = response.headers.get('content-type') ?? '';
  if (type.startsWith('text/')) return { status, body: bytes.toString() };
  if (!/json/.test(type) || bytes.length === 0) return { status, body: { sha256: sha256(bytes) } };
  const json = JSON.parse(bytes.toString(), (name, value) =>
    ignore.includes(name) ? undefined : value,
  );
  // An error's code is promised, and its wording is not.
  return {
    status,
    body: status >= 400 && json.error?.code ? { error: { code: json.error.code } } : json,
  };
}

/** Where `now` differs from `recorded`. An object may have gained fields; nothing else may differ. */
export function differences(recorded: any, now: any, at = ''): string[] {
  const isNested = [recorded, now].every((value) => typeof value === 'object' && value !== null);
  if (!isNested || Array.isArray(recorded) !== Array.isArray(now)) {
    const shown = (value: unknown) => JSON.stringify(value)?.slice(0, 200) ?? 'missing';
    return recorded === now ? [] : [`${at} was ${shown(recorded)}, and is ${shown(now)}`];
  }
  if (Array.isArray(recorded) && recorded.length !== now.length) {
    return [`${at} had ${recorded.length} entries, and has ${now.length}`];
  }
  return Object.keys(recorded).flatMap((key) =>
    differences(recorded[key], now[key], `${at}.${key}`),
  );
}

/** Asks in order, since a request may change the answer to the next. */
export async function changedAnswers(gateway: { url: string }, exchanges: Exchange[]) {
  const changes: string[] = [];
  for (const { answer, ...question } of exchanges) {
    const route = `${question.method ?? 'GET'} ${question.path.slice(0, 100)}: `;
    changes.push(...differences(answer, await ask(gateway, question), route));
  }
  return changes.slice(0, MAX_CHANGES_SHOWN);
}
