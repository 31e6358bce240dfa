import { expect, it } from 'vitest';
import type { ApiError } from '#libs/web';
import { inChinese } from './chinese-errors.js';

function worded(code: string, sentence: string, subject?: string) {
  const part = { sentence, subject, fields: subject ? [subject] : [] };
  return inChinese({ code } as ApiError, part, (field) => (field === 'name' ? '名称' : undefined));
}

it("words a common rule in full, under the form's label", () => {
  expect(
    worded('invalid_request', 'name must be a string of 1 to 200 characters.', 'name'),
  ).toEqual({
    field: 'name',
    text: '“名称”的长度须为 1 至 200 个字符。',
  });
});

it("keeps the API's sentence for any other rule", () => {
  const original = 'name must not end in a full stop.';
  expect(worded('invalid_request', original, 'name')).toEqual({
    field: 'name',
    text: '“名称”填写有误。',
    original,
  });
});

it('goes by the code for a field that the form lacks', () => {
  const original = 'tags.0 must be a string of 1 to 50 characters.';
  expect(worded('invalid_request', original, 'tags.0')).toMatchObject({
    text: '提交的内容有误。',
    original,
  });
});

it('drops English that says no more', () => {
  expect(worded('auth_invalid', 'The password is wrong.')).toEqual({ text: '账号或密码错误。' });
});

it('shows the original of a code that is newer than the page', () => {
  expect(worded('brand_new', 'No.')).toEqual({ text: '操作未成功。', original: 'No.' });
});
