import { currentContext, withContext } from '#libs/kernel';

/** For the routes that begin as anonymous, and learn who is calling from a password or a token. */
export function actAs<Result>(actor: string, work: () => Result): Result {
  return withContext({ ...currentContext(), actor }, work);
}
