import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Scope } from '#libs/kernel';
import { ALL_PERMISSIONS, grants } from '#libs/permissions';
import type { Principal } from '#libs/runtime/http';

/** A merchant who leaves needs the keys that it sells. The operator's copy goes without them. */
const KEY_PERMISSIONS = ['licenses:write', 'key_pools:write'];

export interface ExportCredential extends Disposable {
  token: string;
  permissions: string[];
}

/** What an export reads the API with. A token never leaves this process, and ends with its export. */
@Injectable()
export class ExportCredentials {
  private readonly principals = new Map<string, Principal>();

  issue(caller: Principal, scope: Scope): ExportCredential {
    const token = randomBytes(32).toString('base64url');
    const { actor, ip } = caller;
    // Every reply is stripped of all other secrets.
    const permissions = KEY_PERMISSIONS.filter(
      (wanted) => caller.scope && grants(caller.permissions ?? [ALL_PERMISSIONS], wanted),
    );
    this.principals.set(token, { actor, ip, scope, permissions });
    return { token, permissions, [Symbol.dispose]: () => this.principals.delete(token) };
  }

  find(token: string): Principal | undefined {
    return this.principals.get(token);
  }
}
