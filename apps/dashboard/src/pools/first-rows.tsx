import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { WORDS } from './import-wording.js';

/** The start of the file as a grid, with the keys marked. */
export function FirstRows({ of: preview }: { of: Schemas['KeyFilePreviewView'] }): ReactNode {
  const { columns, rows, key_columns: chosen, header_line: headerLine } = preview;
  return (
    <div className="first-rows" role="region" aria-label={WORDS.firstRows} tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th scope="col">{WORDS.line}</th>
            {columns.map(({ number }) => (
              <th key={number} scope="col">
                {WORDS.column(number)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ line, cells }) => {
            const isLeftOut = line <= (headerLine ?? 0);
            return (
              <tr key={line} data-left-out={isLeftOut || undefined}>
                <th scope="row">
                  {line} {isLeftOut && <small>{WORDS.leftOut}</small>}
                </th>
                {columns.map(({ number }) => (
                  <td key={number} data-key={(!isLeftOut && chosen.includes(number)) || undefined}>
                    <bdi>{cells[number - 1]}</bdi>
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
