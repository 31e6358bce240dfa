interface Turns<Result> {
  running: Promise<Result>;
  next?: Promise<Result>;
}

/**
 * Lets callers of the same read share one call. They never join a call that is under way, since it
 * may have missed an append that they know of; they all wait for the one after it.
 */
export class SharedReads<Result> {
  private readonly turns = new Map<string, Turns<Result>>();

  run(key: string, read: () => Promise<Result>): Promise<Result> {
    const turns = this.turns.get(key);
    if (!turns) return this.start(key, read);
    // A failure is shared too, or a caller would wait out two deadlines in an outage.
    return (turns.next ??= turns.running.then(() => this.start(key, read)));
  }

  private start(key: string, read: () => Promise<Result>): Promise<Result> {
    const turns: Turns<Result> = { running: read() };
    this.turns.set(key, turns);
    turns.running.then(
      () => !turns.next && this.turns.delete(key),
      () => this.turns.delete(key),
    );
    return turns.running;
  }
}
