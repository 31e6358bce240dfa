import type { TestGateway } from '../../harness/index.js';
import { consoleSession, newToken } from '../../harness/operators.js';
import type { Plan } from './schemathesis.js';

export async function operators(_: unknown, gateway: TestGateway): Promise<Plan['samples']> {
  const kept = await newToken(gateway, ['metrics:read']);
  const revoked = await newToken(gateway, ['metrics:read']);
  return {
    createToken: [{ body: { name: 'Prometheus', scopes: ['metrics:read'] } }],
    revokeToken: [{ path: { id: revoked.id } }],
    endOperatorSessions: [{ path: { id: kept.id } }],
    signInOperator: [{ body: { token: kept.token } }],
    getOperatorSession: [{ headers: await consoleSession(gateway) }],
    signOutOperator: [{ headers: await consoleSession(gateway) }],
  };
}
