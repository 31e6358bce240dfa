import { expect } from 'vitest';
import { decodeEvent, encodeEvent } from '#libs/contracts';
import { Refusal } from '#libs/kernel';

/** Given/when/then for a decider. Events pass through the stored format, as they do in use. */
export function deciderSpec(evolve: (state: any, event: any) => any) {
  const stored = (event: any) => decodeEvent({ type: event.type, data: encodeEvent(event) });
  const fold = (events: any[], from?: any) =>
    events.reduce((state, event) => evolve(state, stored(event)), from);

  return (...history: any[]) => ({
    state: () => fold(history),
    when: (decide: (state: any) => any[]) => ({
      /** Not named `then`, which would make this look like a promise. */
      thenEmits(...expected: object[]) {
        const before = fold(history);
        const events = decide(before);
        expect(events).toMatchObject(expected);
        return fold(events, before);
      },
      thenNothing() {
        expect(decide(fold(history))).toEqual([]);
      },
      thenRefused(code: string) {
        const before = fold(history);
        expect(() => decide(before)).toThrow(Refusal);
        expect(() => decide(before)).toThrow(expect.objectContaining({ code }));
      },
    }),
  });
}
