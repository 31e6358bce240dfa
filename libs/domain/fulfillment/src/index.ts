export * from './deliverables-store.js';
export * from './fulfillment.dto.js';
export * from './fulfillments.js';
export * from './handler-answers.js';
export * from './item.dto.js';
export * from './stock-takings.js';
