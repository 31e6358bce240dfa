import { describe, expect, it } from 'vitest';
import { html } from './html.js';

// prettier-ignore
describe('html', () => {
  it('keeps what is put in as text, in an element and in an attribute', () => {
    expect(html`<p title="${`"'><`}">${'<b>报告 & ใบเสร็จ</b>'}</p>`.text).toBe(
      '<p title="&quot;&#39;&gt;&lt;">&lt;b&gt;报告 &amp; ใบเสร็จ&lt;/b&gt;</p>',
    );
  });

  it('nests its own markup and lists, escaping each text once', () => {
    expect(html`<p>${[html`<b>${'&'}</b>`, ['<', html`<br>`]]}</p>`.text).toBe(
      '<p><b>&amp;</b>&lt;<br></p>',
    );
  });

  it('shows zero, but not false, null or undefined', () => {
    expect(html`${0}|${false}|${null}|${undefined}`.text).toBe('0|||');
  });

  it('does not take an object that looks like markup for markup', () => {
    expect(html`${JSON.parse('{"text": "<b>"}')}`.text).toBe('');
  });
});
