import { bearer } from '../../harness/index.js';
import { CONSOLE_SESSION, consoleSession, newToken } from '../../harness/operators.js';
import type { Recorder } from './recorder.js';

export async function manageOperators(recorder: Recorder) {
  const { gateway } = recorder;
  const kept = await newToken(gateway, ['tokens:read']);
  const revoked = await newToken(gateway, ['*']);
  await gateway.admin.ok('DELETE', `/v1/admin/tokens/${revoked.id}`);
  const session = await consoleSession(gateway, kept.token);
  await gateway.anonymous.ok('DELETE', CONSOLE_SESSION, undefined, session);
  await consoleSession(gateway, kept.token);
  await gateway.admin.ok('DELETE', `/v1/admin/operators/${kept.id}/sessions`);
  const listing = (list: string, { token }: { token: string }) => ({
    path: `/v1/admin/${list}?limit=1`,
    headers: bearer(token),
  });
  recorder.askLater(200, listing('tokens', kept));
  recorder.askLater(403, listing('merchants', kept));
  recorder.askLater(401, listing('tokens', revoked));
}
