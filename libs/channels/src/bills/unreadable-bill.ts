/** Its message quotes no cell, since one may name a payer; only the sender is shown `value`. */
export class UnreadableBill extends Error {
  override readonly name = 'UnreadableBill';

  constructor(
    readonly reason: string,
    readonly place: { line?: number; column?: string; value?: string } = {},
  ) {
    const { line } = place;
    super(`The bill cannot be read${line === undefined ? '' : ` at line ${line}`}: ${reason}.`);
  }
}
