export * from './blobs/shared-volume.js';
export * from './data-dir-lock.js';
export * from './embedded-storage.js';
export * from './events/snapshot.js';
export { assertLogIsThere } from './folder-checks.js';
export { syncFolder, writePrivateFile } from './private-files.js';
export * from './read-only.js';
export { LogBus } from './log-bus.js';
