import { translated } from '../ui/language.js';

export const WORDS = translated(
  { uploadCancelled: 'The upload was cancelled.' },
  { uploadCancelled: '上传已取消。' },
);
