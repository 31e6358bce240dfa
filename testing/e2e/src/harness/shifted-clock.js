// Preloaded into a gateway under test, to move it days ahead without a hook in the product.
const RealDate = Date;
const now = () => RealDate.now() + Number(process.env.TEST_CLOCK_SHIFT_MS);

// Both ways of asking, or a library that mixes them would see its deadlines jump.
globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, subclass) =>
    Reflect.construct(target, args.length === 0 ? [now()] : args, subclass),
  get: (target, name) => (name === 'now' ? now : target[name]),
});
