/** `reason` quotes no cell. The reader of each kind of file puts it in an error of its own. */
export class UnreadableTable extends Error {
  override readonly name = 'UnreadableTable';

  constructor(
    readonly reason: string,
    readonly place: { line?: number } = {},
  ) {
    super(reason);
  }
}
