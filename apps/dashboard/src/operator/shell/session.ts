export interface Session {
  operator?: { id: string; name: string; scopes: string[] };
  csrf_token?: string;
  oidc: boolean;
}

export const SESSION_PATH = '/operator/session';
