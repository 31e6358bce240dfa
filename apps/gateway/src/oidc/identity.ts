const MAX_NAME_LENGTH = 200;

type Claims = Record<string, unknown>;

/** Who the provider says has signed in. */
export interface Identity {
  subject: string;
  /** The address if there is one, since that is how the settings name people. */
  name: string;
  /** In lower case, and only if the provider has verified it. */
  email?: string;
  groups: string[];
}

export function identityOf(
  idToken: Claims & { sub: string },
  userInfo: Claims,
  groupsClaim: string,
): Identity {
  const email = verifiedEmailIn(idToken) ?? verifiedEmailIn(userInfo);
  const claims = { ...userInfo, ...idToken };
  const [name = idToken.sub] = textsIn([email, claims.preferred_username, claims.name]);
  return {
    subject: idToken.sub,
    name: name.slice(0, MAX_NAME_LENGTH).toWellFormed(),
    email,
    groups: textsIn([claims[groupsClaim]].flat()),
  };
}

/** Only an ASCII address counts: in lower case, the Kelvin sign would become another address's k. */
function verifiedEmailIn({ email, email_verified: verified }: Claims): string | undefined {
  // Amazon Cognito sends the flag as a string.
  if (typeof email !== 'string' || (verified !== true && verified !== 'true')) return undefined;
  return /^[!-~]+$/.test(email) ? email.toLowerCase() : undefined;
}

function textsIn(values: unknown[]): string[] {
  return values.filter((value): value is string => typeof value === 'string' && value !== '');
}
