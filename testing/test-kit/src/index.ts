export * from './contracts/index.js';
export * from './decider-spec.js';
export * from './fuzzing/index.js';
export * from './workbooks.js';
