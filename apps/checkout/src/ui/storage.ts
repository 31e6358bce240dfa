// Private windows and in-app browsers may refuse storage. The pages then just remember nothing.

export function readStored(name: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(`itpay.${name}`) ?? 'null');
  } catch {
    return null;
  }
}

export function store(name: string, value: unknown): void {
  try {
    localStorage.setItem(`itpay.${name}`, JSON.stringify(value));
  } catch {
    // See above.
  }
}
