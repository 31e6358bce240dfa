import { expect, it } from 'vitest';
import { methodsFor } from './payment-methods.js';

const pricingOf = (kinds: string[]): any => ({
  one_time: kinds.includes('one_time') ? [{}] : [],
  subscription: kinds.includes('subscription') ? [{}] : [],
});
const enabled = (methods: object) => Object.keys(methods).filter((name) => methods[name]);
const BOTH = ['one_time', 'subscription'];

it.each([[['one_time']], [['subscription']], [BOTH]])('gives a new service %j', (priced) => {
  expect(enabled(methodsFor(pricingOf(priced), undefined))).toEqual(priced);
});

it.each([
  ['billed by use alone stays so', ['cumulative'], [], [], []],
  ['keeps single payments with no price', ['one_time'], [], ['subscription'], BOTH],
  ['keeps priced single payments off', ['subscription'], BOTH, BOTH, ['subscription']],
  ['keeps its plans off', ['one_time'], BOTH, BOTH, ['one_time']],
  ['takes single payments once priced', ['subscription'], ['subscription'], BOTH, BOTH],
  ['that loses its plans has a method left', ['subscription'], BOTH, ['one_time'], ['one_time']],
])('a service %s', (_, methods, pricedBefore, pricedNow, expected) => {
  const payment_methods = Object.fromEntries(methods.map((name) => [name, true]));
  const service = { payment_methods, pricing: pricingOf(pricedBefore) };
  expect(enabled(methodsFor(pricingOf(pricedNow), service))).toEqual(expected);
});
