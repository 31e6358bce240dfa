import type { ReactNode } from 'react';
import { Redirect, useLocation } from 'wouter';
import type { Query } from '../api/client.js';
import { type List, useRead } from '../api/hooks.js';
import { usePageNumber } from './address.js';
import { numberText } from './formats.js';
import { Loaded } from './states.js';
import { TERMS } from './terms.js';
import { WORDS } from './wording.js';

/** How the style sheet lays out the columns that have these headings. */
const LAYOUTS: Record<string, string> = {
  Actions: 'actions',
  [TERMS.buyer]: 'address',
  [TERMS.to]: 'address',
  [TERMS.subscriber]: 'text',
  [TERMS.description]: 'text',
  [TERMS.goods]: 'text',
  [TERMS.name]: 'text',
  [TERMS.note]: 'text',
  [TERMS.url]: 'text',
  [TERMS.channel]: 'short',
  [TERMS.sent]: 'short',
  [TERMS.took]: 'short',
};

/** By heading. `Actions`, in either language, is the column of buttons, whose heading is not shown. */
export type Columns<Row> = Record<string, (row: Row, shown: Row[]) => ReactNode>;

interface TableProps<Row> {
  rows: Row[];
  columns: Columns<Row>;
  /** Rows move as a list refreshes, and an open dialog has to stay with its own. */
  keyOf?: (row: Row) => string;
}

export function Table<Row>({ rows, columns, keyOf }: TableProps<Row>): ReactNode {
  const entries = Object.entries(columns);
  return (
    <table>
      <thead>
        <tr>
          {entries.map(([name]) => (
            <th key={name} scope="col">
              {name === 'Actions' ? <span className="unseen">{WORDS.actions}</span> : name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, at) => (
          <tr key={keyOf?.(row) ?? (row as { id?: string }).id ?? at}>
            {entries.map(([name, cell]) => (
              <td key={name} data-name={name} data-layout={LAYOUTS[name]}>
                {cell(row, rows)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface PagedProps<Row> extends Omit<TableProps<Row>, 'rows'> {
  path: string;
  query?: Query;
  limit?: number;
  everyMs?: number;
  empty: ReactNode;
  /** Shows the first page alone. */
  isGlance?: boolean;
}

export function PagedTable<Row>({
  path,
  query,
  limit = 20,
  everyMs,
  empty,
  isGlance,
  ...table
}: PagedProps<Row>): ReactNode {
  const [, navigate] = useLocation();
  const [number, addressOf] = usePageNumber(path);
  const offset = isGlance ? 0 : (number - 1) * limit;
  const page = useRead<List<Row>>(path, { ...query, limit, offset }, everyMs);
  const count = page.isPlaceholderData ? undefined : page.data?.pagination.total;
  // The list has shrunk since the address was made.
  if (count && offset >= count && !page.isFetching)
    return <Redirect to={addressOf(Math.ceil(count / limit))} replace />;
  return (
    <Loaded query={page}>
      {({ data, pagination: { total, next_offset } }) =>
        total === 0 ? (
          empty
        ) : (
          <>
            <Table rows={data} {...table} />
            {!isGlance && (total > limit || offset > 0) && (
              <div className="pager">
                <span className="soft">
                  {WORDS.rows(Math.min(total, offset + 1), offset + data.length, numberText(total))}
                </span>
                <button disabled={offset === 0} onClick={() => navigate(addressOf(number - 1))}>
                  {WORDS.previous}
                </button>
                <button
                  disabled={next_offset === null}
                  onClick={() => navigate(addressOf(number + 1))}
                >
                  {WORDS.next}
                </button>
              </div>
            )}
          </>
        )
      }
    </Loaded>
  );
}
