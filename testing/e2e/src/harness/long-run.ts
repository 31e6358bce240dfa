/** Set by `npm run test:long`, which adds what takes too long for every change. */
export const IS_LONG = process.env.TEST_LONG === 'true';
