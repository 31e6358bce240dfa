import type { Schemas } from '#libs/sdk/api-types';

export type Session = Schemas['OperatorSessionView'];

export const SESSION_PATH = '/operator/session';
