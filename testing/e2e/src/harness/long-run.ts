/** Set by `npm run test:long`, which adds larger sizes and slower variants. */
export const IS_LONG = process.env.TEST_LONG === 'true';
