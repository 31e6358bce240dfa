export * from './problem.js';
export * from './problem-indexes.js';
export * from './repair.decider.js';
export * from './repairs.js';
