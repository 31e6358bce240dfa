import { Parser } from 'htmlparser2';
import { UnreadableTable } from '../unreadable-table.js';
import { type Content, DAMAGED } from '../zip-entries.js';

/** The parser holds what is open, and all that has come since the last tag. */
const MAX_DEPTH = 64;
const MAX_BYTES_BETWEEN_TAGS = 1024 * 1024;

/** Tags come without their namespace's prefix. */
export interface XmlHandler {
  open?(tag: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(tag: string): void;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** Yields after each chunk, so that the caller can pass on what the handler has gathered. */
export async function* parseXml(content: Content, handler: XmlHandler): AsyncGenerator<void, void> {
  let [depth, bytesSinceTag] = [0, 0];
  const local = (tag: string): string => tag.slice(tag.indexOf(':') + 1);
  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (++depth > MAX_DEPTH) throw new UnreadableTable(DAMAGED);
        bytesSinceTag = 0;
        handler.open?.(local(tag), attributes);
      },
      ontext: (text) => handler.text?.(text),
      onclosetag(tag) {
        depth--;
        handler.close?.(local(tag));
      },
    },
    { xmlMode: true },
  );
  const decoder = new TextDecoder();
  for await (const chunk of content()) {
    bytesSinceTag += chunk.length;
    parser.write(decoder.decode(chunk, { stream: true }));
    if (bytesSinceTag > MAX_BYTES_BETWEEN_TAGS) throw new UnreadableTable(DAMAGED);
    yield;
  }
  if (depth > 0) throw new UnreadableTable(DAMAGED);
}

export async function readXml(content: Content | undefined, handler: XmlHandler): Promise<void> {
  if (!content) return;
  const steps = parseXml(content, handler);
  while (!(await steps.next()).done);
}
