import type { components } from './generated.js';

export type { paths } from './generated.js';

/** The API's requests and replies, by their names in its OpenAPI document. */
export type Schemas = components['schemas'];
