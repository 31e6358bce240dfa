/** A reply from SCB's table of generic response codes. */
export class ScbError extends Error {
  override readonly name = 'ScbError';

  constructor(
    readonly status: number,
    readonly code: number,
    description: string,
  ) {
    super(description);
  }
}

type Rule = (value: unknown) => boolean;

export function text(pattern: RegExp): Rule {
  return (value) => typeof value === 'string' && pattern.test(value);
}

/** Refuses missing, unknown, empty and invalid parameters, each with SCB's code for that. */
export function checkParameters(
  given: Record<string, unknown>,
  required: Record<string, Rule>,
  optional: Record<string, Rule> = {},
): void {
  const rules = new Map(Object.entries({ ...required, ...optional }));
  const missing = Object.keys(required).find((name) => given[name] === undefined);
  if (missing) throw new ScbError(400, 1101, `${missing} is missing`);
  for (const [name, value] of Object.entries(given)) {
    const rule = rules.get(name);
    if (!rule) throw new ScbError(400, 1105, `${name} is not a known field`);
    if (value === '') throw new ScbError(400, 1103, `${name} is empty`);
    if (!rule(value)) throw new ScbError(400, 1102, `${name} is invalid`);
  }
}
