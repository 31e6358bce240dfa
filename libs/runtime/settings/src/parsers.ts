/** Turns a variable's text into a value, or throws an Error that says what was expected. */
export type Parser<Value> = (text: string) => Value;

export function integer(min: number, max: number): Parser<number> {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= min && value <= max) return value;
    throw new Error(`expected a whole number from ${min} to ${max}, but got "${text}"`);
  };
}

export function oneOf<Choice extends string>(...choices: Choice[]): Parser<Choice> {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text.toLowerCase());
    if (choice) return choice;
    throw new Error(`expected one of ${choices.join(', ')}, but got "${text}"`);
  };
}

export function boolean(text: string): boolean {
  return oneOf('true', 'false')(text) === 'true';
}

/** Comma-separated waits in seconds, as milliseconds. */
export function schedule(maxSteps: number, maxTotalSeconds: number): Parser<number[]> {
  return (text) => {
    const steps = text.split(',').map((step) => step.trim());
    const seconds = steps.map((step) => (/^\d+(\.\d+)?$/.test(step) ? Number(step) : NaN));
    const total = seconds.reduce((sum, step) => sum + step, 0);
    if (steps.length <= maxSteps && total <= maxTotalSeconds) {
      return seconds.map((step) => Math.round(step * 1000));
    }
    throw new Error(
      `expected up to ${maxSteps} numbers of seconds, separated by commas and adding up to at most ${maxTotalSeconds}, but got "${text}"`,
    );
  };
}

export function baseUrl(text: string): string {
  const url = URL.parse(text);
  const isBare = url && !url.search && !url.hash && !url.username && !url.password;
  if (isBare && /^https?:$/.test(url.protocol))
    return url.origin + url.pathname.replace(/\/+$/, '');
  throw new Error('expected an http or https URL with no query and no credentials');
}

export function token(text: string): string {
  if (/^[!-~]{16,}$/.test(text)) return text;
  throw new Error('expected at least 16 ASCII characters and no spaces');
}

export function httpUrl(text: string): string {
  if (/^https?:$/.test(URL.parse(text)?.protocol ?? '')) return text;
  throw new Error('expected an http or https URL');
}

/** Kept as text, since it goes into decimal arithmetic. */
export function percent(text: string): string {
  const decimal = text.replace(/\s*%$/, '');
  if (/^\d{1,2}(\.\d{1,4})?$/.test(decimal)) return decimal;
  throw new Error(`expected a percentage below 100, such as 2.9, but got "${text}"`);
}

export function urlsByName(text: string): Record<string, string> {
  const entries = text
    .split(',')
    .filter((entry) => entry.trim() !== '')
    .map((entry) => {
      const [, name, url] = /^\s*([a-z]+)\s*=(.+)$/.exec(entry) ?? [];
      if (!name || !url) throw new Error('expected name=URL pairs, separated by commas');
      return [name, baseUrl(url.trim())] as const;
    });
  return Object.fromEntries(entries);
}
