import { hash } from 'node:crypto';

/** Choices that follow from a seed. Each sale has its own generator, so scheduling cannot reorder them. */
export class SeededRandom {
  private draws = 0;

  constructor(private readonly seed: string) {}

  below(limit: number) {
    return hash('sha256', `${this.seed}/${this.draws++}`, 'buffer').readUInt32BE() % limit;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!;
  }

  shuffle<Item>(items: readonly Item[]) {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]!);
  }
}
