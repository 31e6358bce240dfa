import type { z } from 'zod';
import { isJsonObject, OperatorError, tryParseJson } from '#libs/kernel';
import type { PublicJwk } from '#libs/protocol';
import type { AuditedLog, FoundEvent } from '../log.js';
import { EVENT, FORMAT, HEADER, TRAILER, VERSION } from './format.js';
import { type TextLine, textLines } from './text-lines.js';

export interface Export extends AuditedLog {
  /** The maker's word alone. */
  keys: PublicJwk[];
}

/** Checks the header at once. Each later reading goes through the whole file. */
export async function openExport(path: string): Promise<Export> {
  const lines = textLines(path);
  const { value: first } = await lines.next();
  await lines.return(undefined);
  const header = first && tryParseJson(first.text);
  if (!first || !isJsonObject(header) || header.format !== FORMAT) {
    throw new OperatorError(
      `${path} is not an audit export: ${first ? `its first line is not a header of the format ${FORMAT}` : 'it is empty'}.`,
    );
  }
  if (header.version !== VERSION) {
    throw new OperatorError(
      `${path} is of version ${JSON.stringify(header.version ?? null)}, and this itpay reads version ${VERSION}.`,
    );
  }
  return {
    keys: parse(HEADER, header, first, path).keys,
    events: () => eventsIn(path),
    async streams(names) {
      const found: FoundEvent[] = [];
      for await (const event of eventsIn(path)) if (names.includes(event.stream)) found.push(event);
      return Map.groupBy(found, ({ stream }) => stream);
    },
  };
}

async function* eventsIn(path: string): AsyncGenerator<FoundEvent, number> {
  const lines = textLines(path);
  let last = (await lines.next()).value;
  let declared: number | undefined;
  for await (const line of lines) {
    if (declared !== undefined) {
      throw new OperatorError(`Line ${line.number} of ${path} comes after the end of the export.`);
    }
    last = line;
    const value = tryParseJson(line.text);
    if (value === undefined) {
      if ((await lines.next()).done) break;
      throw new OperatorError(`Line ${line.number} of ${path} is not JSON.`);
    }
    if (isJsonObject(value) && 'end' in value) declared = parse(TRAILER, value, line, path).events;
    else yield parse(EVENT, value, line, path);
  }
  if (declared !== undefined) return declared;
  throw new OperatorError(
    `${path} is truncated: it stops at line ${last?.number ?? 0}, without an export's last line.`,
  );
}

function parse<Value>(
  schema: z.ZodType<Value>,
  value: unknown,
  line: TextLine,
  path: string,
): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.path.length ? `${issue.path.join('.')}: ` : '';
  throw new OperatorError(
    `Line ${line.number} of ${path} is damaged: ${field}${issue?.message ?? ''}.`,
  );
}
