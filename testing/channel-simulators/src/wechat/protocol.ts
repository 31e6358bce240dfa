import type { z } from 'zod';

export const DAY_MS = 86_400_000;

/** An error reply. */
export class Rejection extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function validated<Shape>(schema: z.ZodType<Shape>, value: unknown): Shape {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `/${path.join('/')}: ${message}`);
  throw new Rejection(400, 'PARAM_ERROR', problems.join('; '));
}

/** Such as 2026-05-20T13:29:35+08:00. */
export function beijingTime(at: number): string {
  return `${new Date(at + 8 * 3_600_000).toISOString().slice(0, 19)}+08:00`;
}
