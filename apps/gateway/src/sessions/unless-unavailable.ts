import { Unavailable } from '#libs/kernel';

/** For rate limits, whose outage must not keep out the operator who comes to mend it, or keep anyone in. */
export function unlessUnavailable<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof Unavailable) return undefined;
    throw error;
  });
}
