import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Scope } from '#libs/kernel';
import type { Principal } from '#libs/runtime/http';

export interface ExportCredential extends Disposable {
  token: string;
}

/** What an export reads the API with. A token never leaves this process, and ends with its export. */
@Injectable()
export class ExportCredentials {
  private readonly principals = new Map<string, Principal>();

  issue({ actor, ip }: Principal, scope: Scope): ExportCredential {
    const token = randomBytes(32).toString('base64url');
    // With no permissions, every reply is stripped of its secrets.
    this.principals.set(token, { actor, ip, scope, permissions: [] });
    return { token, [Symbol.dispose]: () => this.principals.delete(token) };
  }

  find(token: string): Principal | undefined {
    return this.principals.get(token);
  }
}
