/** A leftist heap, the lowest key on top. It is persistent, as a stream's state has to be. */
export interface Heap<Value> {
  key: number;
  value: Value;
  /** The length of its rightmost path, which is the shortest. */
  rank: number;
  left?: Heap<Value>;
  right?: Heap<Value>;
}

export function push<Value>(
  heap: Heap<Value> | undefined,
  key: number,
  value: Value,
): Heap<Value> | undefined {
  return merge(heap, { key, value, rank: 1 });
}

export function pop<Value>({ left, right }: Heap<Value>): Heap<Value> | undefined {
  return merge(left, right);
}

function merge<Value>(one?: Heap<Value>, other?: Heap<Value>): Heap<Value> | undefined {
  if (!one || !other) return one ?? other;
  const [top, rest] = one.key <= other.key ? [one, other] : [other, one];
  const merged = merge(top.right, rest);
  const [left, right] =
    rankOf(top.left) >= rankOf(merged) ? [top.left, merged] : [merged, top.left];
  return { key: top.key, value: top.value, rank: rankOf(right) + 1, left, right };
}

function rankOf(heap: Heap<unknown> | undefined): number {
  return heap?.rank ?? 0;
}
