/** What the link of a delivery of keys serves: every item's deliverables, one on each line. */
export function deliverablesText(items: { deliverables: string[] }[]): string {
  return items.flatMap(({ deliverables }) => deliverables.map((line) => `${line}\n`)).join('');
}
