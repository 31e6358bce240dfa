import { backoffMs, type Logger, pause, SECOND_MS, Unavailable } from '#libs/kernel';

const STEADY_AFTER_MS = 30 * SECOND_MS;

/** Keeps a loop running until the signal aborts, starting it again after each failure. */
export async function supervise(
  name: string,
  loop: () => Promise<void>,
  logger: Logger,
  signal: AbortSignal,
): Promise<void> {
  const stopped = (): boolean => signal.aborted;
  for (let failures = 1; !stopped(); failures++) {
    const startedAt = performance.now();
    try {
      await loop();
      failures = 0;
    } catch (error) {
      if (error === signal.reason) return;
      if (performance.now() - startedAt > STEADY_AFTER_MS) failures = 1;
      if (error instanceof Unavailable) {
        // Every worker meets the same outage, again and again. Once is enough to say.
        if (failures === 1 && !stopped())
          logger.warn({ err: error, worker: name }, 'worker waiting');
      } else {
        logger.error({ err: error, worker: name }, 'worker failed; restarting it');
      }
    }
    await pause(backoffMs(failures, 100, 2000), signal);
  }
}
