import { PRECISION } from '#libs/tables';
import { HEAD_ROWS } from '../limits.js';
import { problem } from '../problems.js';
import type { Warnings } from '../warnings.js';
import { isProse } from './doubts.js';
import { skeletonOf } from './headings.js';

/** Random keys have this many zeros by chance once in a thousand files. */
const TELLING_ZEROS = 3;
const TELLING_KEYS = 3;
const MIN_PADDED_LENGTH = 5;

interface Found {
  line: number;
  key: string;
}

/** Notices what no one key shows, but only its difference from the rest. */
export class WholeList {
  private plainCount = 0;
  /** Of the first keys that are not prose. */
  private readonly skeletons = new Set<string>();
  /** The prose that has come since the last key without any. */
  private closingProse: Found[] = [];
  private hasOtherProse = false;
  private zeroTails: (Found & { zeros: number }) | undefined;
  private hasFullDigits = false;
  private readonly countsByLength = new Map<number, number>();
  private shortest: (Found & { isNumber: boolean }) | undefined;
  private hasLeadingZero = false;

  constructor(private readonly warnings: Warnings) {}

  /** `isNumber`: a spreadsheet stores it as a number, without padding. */
  add(key: string, line: number, isNumber: boolean): void {
    this.noteProse(key, line);
    if (!/^\d+$/.test(key)) return;
    this.countsByLength.set(key.length, (this.countsByLength.get(key.length) ?? 0) + 1);
    if (isNumber) this.warnings.add('numbers', line);
    if (key.length < (this.shortest?.key.length ?? Infinity))
      this.shortest = { key, line, isNumber };
    this.hasLeadingZero ||= key.startsWith('0');
    if (key.length <= PRECISION || this.hasFullDigits) return;
    this.hasFullDigits = key.startsWith('0') || /[^0]/.test(key.slice(PRECISION));
    (this.zeroTails ??= { key, line, zeros: 0 }).zeros += key.length - PRECISION;
  }

  check(): void {
    const { zeroTails } = this;
    if (zeroTails && !this.hasFullDigits && zeroTails.zeros >= TELLING_ZEROS)
      throw problem('zero_tails', zeroTails.line, zeroTails.key);
    this.checkLengths();
    const [footer] = this.closingProse;
    const isUniform = this.plainCount >= TELLING_KEYS && this.skeletons.size === 1;
    if (footer && isUniform && !this.hasOtherProse)
      throw problem('not_a_key', footer.line, footer.key);
  }

  private checkLengths(): void {
    const { shortest, countsByLength } = this;
    const longest = Math.max(...countsByLength.keys());
    if (!shortest || shortest.key.length === longest || longest < MIN_PADDED_LENGTH) return;
    const full = countsByLength.get(longest) ?? 0;
    const shorter = [...countsByLength.values()].reduce((sum, count) => sum + count, 0) - full;
    if (shortest.isNumber && full >= TELLING_KEYS && full > shorter)
      throw problem('lost_zeros', shortest.line, shortest.key);
    if (!this.hasLeadingZero) this.warnings.add('short_numbers', shortest.line, shorter);
  }

  private noteProse(key: string, line: number): void {
    if (!isProse(key)) {
      if (this.plainCount++ < HEAD_ROWS) this.skeletons.add(skeletonOf(key));
      if (this.closingProse.length === 0) return;
    } else {
      if (this.plainCount >= TELLING_KEYS) this.warnings.add('unusual_keys', line);
      if (this.closingProse.push({ key, line }) <= TELLING_KEYS) return;
    }
    this.hasOtherProse = true;
    this.closingProse = [];
  }
}
