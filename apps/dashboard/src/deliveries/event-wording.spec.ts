import { expect, it } from 'vitest';
import { CATALOGUE } from '#libs/contracts';
import { EVENTS } from './event-wording.js';

it("words every event that a delivery's timeline can show", () => {
  expect(Object.keys(EVENTS).sort()).toEqual(CATALOGUE.delivery.map(({ name }) => name).sort());
});
