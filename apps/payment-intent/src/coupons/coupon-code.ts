export const MAX_CODE_LENGTH = 64;

/** NFKC turns what a Chinese keyboard types, such as `ＳＡＬＥ１０`, into its plain form. */
export function normalizeCode(typed: string): string {
  return typed.normalize('NFKC').trim().toUpperCase().normalize('NFKC');
}

export function isCode(value: unknown): value is string {
  return (
    typeof value === 'string' && value.length <= MAX_CODE_LENGTH && /^[^\s\p{C}]+$/u.test(value)
  );
}
