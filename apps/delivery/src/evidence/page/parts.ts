import { type Html, html, type HtmlPart } from '#libs/runtime/http';

export type Fact = [label: string, value: HtmlPart];

export interface Column<Row> {
  title: string;
  cell: (row: Row) => HtmlPart;
  /** As narrow as it can be without wrapping. Only for short values of the gateway's own. */
  tight?: boolean;
}

/** Leaves out the facts that have no value. */
export function facts(...rows: Fact[]): Html {
  const known = rows.filter(([, value]) => value === 0 || Boolean(value));
  // prettier-ignore
  return html`<table class="facts">${known.map(([label, value]) =>
    html`<tr><th scope="row">${label}</th><td>${value}</td></tr>`)}</table>`;
}

/** Nothing, if there are no rows. */
export function table<Row>(rows: Row[], ...columns: Column<Row>[]): HtmlPart {
  const style = ({ tight }: Column<Row>): HtmlPart => tight && html`class="tight"`;
  // prettier-ignore
  return rows.length > 0 && html`<table>
<thead><tr>${columns.map((column) => html`<th scope="col" ${style(column)}>${column.title}</th>`)}</tr></thead>
<tbody>${rows.map((row) =>
  html`<tr>${columns.map((column) => html`<td ${style(column)}>${column.cell(row)}</td>`)}</tr>`)}</tbody>
</table>`;
}

export function list(sentences: string[]): Html {
  // prettier-ignore
  return html`<ul>${sentences.map((sentence) => html`<li>${sentence}</li>`)}</ul>`;
}

export function code(text: string | null | undefined): HtmlPart {
  return text && html`<code>${text}</code>`;
}

/** Keeps a user's right-to-left text from reordering the words around it. */
export function isolated(text: string): Html {
  return html`<bdi>${text}</bdi>`;
}
