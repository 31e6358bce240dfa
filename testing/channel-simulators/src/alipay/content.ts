import type { Values } from './formats.js';
import { invalid } from './rejection.js';

const MOST_FEN = 10_000_000_000;

/** A request's `biz_content`. Reading a field that breaks its rule refuses the request. */
export class Content {
  readonly values: Values;

  constructor(json = '') {
    let parsed: unknown;
    try {
      parsed = JSON.parse(json);
    } catch {
      throw invalid('biz_content');
    }
    if (typeof parsed !== 'object' || parsed === null) throw invalid('biz_content');
    this.values = parsed as Values;
  }

  optional(name: string, rule: RegExp): string | undefined {
    const value = this.values[name];
    if (value === undefined) return undefined;
    const text = typeof value === 'number' ? String(value) : value;
    if (typeof text !== 'string' || !rule.test(text)) throw invalid(name);
    return text;
  }

  required(name: string, rule: RegExp): string {
    const text = this.optional(name, rule);
    if (text === undefined) throw invalid(name);
    return text;
  }

  fen(name: string): number {
    const [whole = '', cents = ''] = this.required(name, /^\d{1,9}(\.\d{1,2})?$/).split('.');
    const fen = Number(whole + cents.padEnd(2, '0'));
    if (fen < 1 || fen > MOST_FEN) throw invalid(name);
    return fen;
  }

  /** Such as `90m`, in milliseconds. */
  duration(name: string): number | undefined {
    const text = this.optional(name, /^[1-9]\d*[mhd]$/);
    if (text === undefined) return undefined;
    const unitMinutes = text.endsWith('m') ? 1 : text.endsWith('h') ? 60 : 24 * 60;
    return parseInt(text, 10) * unitMinutes * 60_000;
  }

  asksFor(option: string): boolean {
    const options = this.values.query_options;
    return Array.isArray(options) && options.includes(option);
  }
}
