interface Calls<Result> {
  running: Promise<Result>;
  next?: Promise<Result>;
}

/**
 * Lets callers of the same read share one call. They never join a call that is under way, since it
 * may have missed an append that they know of; they all wait for the one after it.
 */
export class SharedReads<Result> {
  private readonly calls = new Map<string, Calls<Result>>();

  run(key: string, read: () => Promise<Result>): Promise<Result> {
    const calls = this.calls.get(key);
    if (!calls) return this.start(key, read);
    // A failure is shared too, or a caller would wait out two deadlines in an outage.
    return (calls.next ??= calls.running.then(() => this.start(key, read)));
  }

  private start(key: string, read: () => Promise<Result>): Promise<Result> {
    const calls: Calls<Result> = { running: read() };
    this.calls.set(key, calls);
    calls.running.then(
      () => !calls.next && this.calls.delete(key),
      () => this.calls.delete(key),
    );
    return calls.running;
  }
}
