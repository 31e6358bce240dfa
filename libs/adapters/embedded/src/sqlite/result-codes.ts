/** SQLite's primary result codes that blame the storage and not the statement. */
const STORAGE_FAILURES = {
  PERM: 3,
  BUSY: 5,
  NOMEM: 7,
  READONLY: 8,
  IOERR: 10,
  CORRUPT: 11,
  FULL: 13,
  CANTOPEN: 14,
  PROTOCOL: 15,
  NOTADB: 26,
};

/** An extended result code carries the primary one in its lowest byte. */
function primaryCode(error: unknown): number | undefined {
  if (!(error instanceof Error && 'errcode' in error)) return undefined;
  return Number(error.errcode) & 0xff;
}

export function isStorageFailure(error: unknown): boolean {
  const code = primaryCode(error);
  return code !== undefined && Object.values(STORAGE_FAILURES).includes(code);
}

export function isBusy(error: unknown): boolean {
  return primaryCode(error) === STORAGE_FAILURES.BUSY;
}

/** Damage that SQLite itself did not raise an error for. */
export class Damaged extends Error {
  override readonly name = 'Damaged';
  readonly errcode = STORAGE_FAILURES.CORRUPT;
}

/** Also for an error that such damage has caused. */
export function isDamaged(error: unknown): boolean {
  const code = primaryCode(error);
  if (code === undefined) return error instanceof Error && isDamaged(error.cause);
  return code === STORAGE_FAILURES.CORRUPT || code === STORAGE_FAILURES.NOTADB;
}
