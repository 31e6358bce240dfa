import escapeHtml from 'escape-html';

/** Markup that is safe to send as it is. Only the `html` tag makes one. */
export class Html {
  constructor(readonly text: string) {}
}

export type HtmlPart = Html | string | number | false | null | undefined | HtmlPart[];

/** Whatever is put into the template is text, unless it came from this tag itself. */
export function html(markup: TemplateStringsArray, ...parts: HtmlPart[]): Html {
  return new Html(String.raw({ raw: markup }, ...parts.map(render)));
}

function render(part: HtmlPart): string {
  if (part instanceof Html) return part.text;
  if (Array.isArray(part)) return part.map(render).join('');
  return typeof part === 'string' || typeof part === 'number' ? escapeHtml(String(part)) : '';
}
