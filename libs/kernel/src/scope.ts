/** The owner of every stream, view, blob and idempotency key: one merchant in one mode. */
export interface Scope {
  merchantId: string;
  livemode: boolean;
}

export function scopeKey({ merchantId, livemode }: Scope): string {
  return `${merchantId}.${livemode ? 'live' : 'test'}`;
}

/** Undoes `scopeKey`. Whatever follows the mode is ignored. */
export function scopeFromKey(key: string): Scope {
  const [merchantId = '', mode] = key.split('.');
  return { merchantId, livemode: mode === 'live' };
}

/** Drops whatever else the owned thing carries. */
export function scopeOf({ merchantId, livemode }: Scope): Scope {
  return { merchantId, livemode };
}

export function belongsTo<Owned extends Scope>(
  owned: Owned | undefined,
  scope: Scope,
): owned is Owned {
  return owned?.merchantId === scope.merchantId && owned.livemode === scope.livemode;
}
