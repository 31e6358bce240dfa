/** Takes an account out of a channel's table, and returns what puts it back. */
export function suspend<Key, Account>(accounts: Map<Key, Account>, key: Key): () => void {
  const account = accounts.get(key);
  if (!account) throw new Error('The channel has no such account');
  accounts.delete(key);
  return () => void accounts.set(key, account);
}
