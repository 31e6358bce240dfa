import type { Type } from '@nestjs/common';
import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IntegerField } from './requests/fields.js';

export class PageQuery {
  @IntegerField({ description: 'Rows per page.', min: 1, max: 100, default: 20, fromText: true })
  limit = 20;

  @IntegerField({ description: 'Rows to skip.', min: 0, max: 1e9, default: 0, fromText: true })
  offset = 0;
}

export class PaginationView {
  @ApiProperty({ type: 'integer' })
  total!: number;

  @ApiProperty({ type: 'integer' })
  limit!: number;

  @ApiProperty({ type: 'integer' })
  offset!: number;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null on the last page.' })
  next_offset!: number | null;
}

export interface ListView<Item> {
  data: Item[];
  pagination: PaginationView;
}

/** Two classes with one schema name would clash in the document. */
const lists = new Map<Type, Type>();

/** The OpenAPI schema of a page of that view. */
export function listOf(view: Type): Type {
  const known = lists.get(view);
  if (known) return known;
  @ApiSchema({ name: `${view.name.replace(/View$/, '')}ListView` })
  class List {
    @ApiProperty({ type: [view] })
    data!: unknown[];

    @ApiProperty({ type: PaginationView })
    pagination!: PaginationView;
  }
  lists.set(view, List);
  return List;
}

/** For a list that is already in memory. */
export function pageOf<Item>(
  all: Item[],
  { limit, offset }: PageQuery,
): { items: Item[]; total: number } {
  return { items: all.slice(offset, offset + limit), total: all.length };
}

export function paginate<Item, View>(
  { items, total }: { items: Item[]; total: number },
  { limit, offset }: PageQuery,
  present: (item: Item) => View,
): ListView<View> {
  const next = offset + limit;
  return {
    data: items.map(present),
    pagination: { total, limit, offset, next_offset: next < total ? next : null },
  };
}

/** `paginate`, for rows that take a read to present. */
export async function paginateAsync<Item, View>(
  { items, total }: { items: Item[]; total: number },
  query: PageQuery,
  present: (item: Item) => Promise<View>,
): Promise<ListView<View>> {
  return paginate({ items: await Promise.all(items.map(present)), total }, query, (view) => view);
}
