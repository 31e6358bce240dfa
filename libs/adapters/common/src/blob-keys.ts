/** Slash-separated segments of letters, digits, `_`, `-` and `.`; none starts with a dot. */
export function isBlobKey(key: string): boolean {
  return /^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/.test(key);
}

export function assertBlobKey(key: string): void {
  if (!isBlobKey(key)) throw new Error(`Not a blob key: ${key}`);
}
