export const MAX_KEY_FILE_BYTES = 256 * 1024 ** 2;
export const SMALL_FILE_BYTES = 1024 ** 2;
/** Being read by one process. One merchant gets half of them at most. */
export const MAX_LARGE_FILES = 8;
/** The header has to be within this many lines of the file's start. */
export const MAX_HEADER_LINE = 100;
export const MAX_COLUMNS = 256;
/** The rows from which the header and the columns are worked out. */
export const HEAD_ROWS = MAX_HEADER_LINE + 50;
