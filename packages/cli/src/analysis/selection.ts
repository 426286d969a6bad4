import type { Entry } from '../entry.js';
import type { Filter } from '../filter/filter.js';
import { createGrouper } from '../filter/group.js';

/** Passes on each line of the requests that a filter selects, an exchange after its lines. */
export function createSelection(
  filter: Filter,
  onEntry: (entry: Entry) => void,
): { push: (entry: Entry) => void; end: () => void } {
  if (filter.tests.length === 0) return { push: onEntry, end() {} };
  return createGrouper(filter, ({ head, lines }) => {
    for (const line of lines) onEntry(line);
    if (head) onEntry(head);
  });
}
