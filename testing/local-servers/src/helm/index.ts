export * from './chart.js';
export * from './container.js';
export * from './objects.js';
export * from './validate.js';
export * from './operator-models.js';
export * from './control-plane.js';
export * from './ingress.js';
export * from './definitions.js';
