export const MAX_KEY_LENGTH = 1024;
/** Distinct keys. An import keeps about 20 bytes in memory for each. */
export const MAX_IMPORT_KEYS = 1_000_000;
/** Over a pool's life, with the sold and the voided. */
export const MAX_POOL_KEYS = 10_000_000;
/** Voided keys that sales have yet to pass. They are part of the pool's state. */
export const MAX_SKIPPED_KEYS = 10_000;
export const MAX_DUPLICATE_SAMPLES = 10;
export const DEFAULT_LOW_STOCK_THRESHOLD = 10;
