import { createReadStream } from 'node:fs';
import { encodingOf, messageOf, OperatorError } from '#libs/kernel';

/** Several times the largest evidence bundle. */
const MAX_BYTES = 64 * 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EEXIST: 'it exists already',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENAMETOOLONG: 'the name is too long',
};

export const STANDARD_INPUT = '-';

/** Why a file operation failed, without the path that the system's message repeats. */
export function describeFileError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/**
 * A file, a pipe or standard input as trimmed text, however an editor or PowerShell saved it.
 * Errors call it by `label`, so that a secret given in place of its file is not repeated.
 */
export async function readText(path: string, label = path): Promise<string> {
  const isInput = path === STANDARD_INPUT;
  const refuse = (cause: string): OperatorError =>
    new OperatorError(`Cannot read ${isInput ? 'standard input' : label}: ${cause}.`);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (isInput
      ? process.stdin
      : createReadStream(path)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_BYTES) throw new Error('it is above 64 MiB');
      chunks.push(chunk);
    }
  } catch (error) {
    throw refuse(describeFileError(error));
  }
  const bytes = Buffer.concat(chunks);
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).trim();
  } catch {
    throw refuse('it is not text in UTF-8 or UTF-16');
  }
  if (text === '') throw refuse('it is empty');
  // What was copied from a chat or a ticket may still be in its code fence.
  return /^```\w*\r?\n([^]*)\n```$/.exec(text)?.[1]?.trim() ?? text;
}
