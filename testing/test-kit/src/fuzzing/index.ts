export * from './damage.js';
export * from './fuzz.js';
export * from './rounds.js';
