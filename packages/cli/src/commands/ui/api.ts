import { harOf } from '../../analysis/har.js';
import { CommandError } from '../../command.js';
import { parseMoment } from '../../filter/values.js';
import { safeText } from '../../terminal/safe-text.js';
import type { Answers, Status } from './answers.js';
import { detailOf, summaryOf } from './detail.js';
import { chartOf, errorsOf, fieldsOf, routesOf } from './reports.js';
import { Selector } from './select.js';
import type { Store } from './store.js';

const USUAL_ROWS = 100;
const MOST_ROWS = 2000;

type Handlers = {
  [Name in keyof Answers]: (query: URLSearchParams) => Answers[Name] | Promise<Answers[Name]>;
};

/** Gives the JSON for a name, or `undefined` if there is none. A `CommandError` is the asker's fault. */
export type Api = (name: string, query: URLSearchParams) => Promise<string | undefined>;

export function createApi(store: Store, status: () => Status): Api {
  const selector = new Selector(store);

  function rowOf(query: URLSearchParams): number {
    const row = query.get('row') ?? '';
    if (/^\d+$/.test(row) && Number(row) < store.rows.length) return Number(row);
    throw new CommandError('This request is not in the log, or has not been read yet.');
  }

  const handlers: Handlers = {
    status,
    async requests(query) {
      const selected = await selector.select(query);
      const limit = Math.min(Math.max(Number(query.get('limit')) || USUAL_ROWS, 1), MOST_ROWS);
      const newest = store.newestOf(selected, limit);
      return { total: selected.length, rows: newest.map((row) => summaryOf(store, row)) };
    },
    request: (query) => detailOf(store, rowOf(query)),
    chart: async (query) => chartOf(store, await selector.select(query)),
    routes: async (query) => routesOf(store, await selector.select(query)),
    fields: async (query) => fieldsOf(store, await selector.select(query)),
    async errors(query) {
      // As in the command, it marks what is new, which takes the lines before it too.
      const since = query.get('since')?.trim();
      query.delete('since');
      return errorsOf(
        store,
        await selector.select(query),
        since ? parseMoment('since', since) : undefined,
      );
    },
  };

  return async (name, query) => {
    if (name === 'har') return JSON.stringify(harOf(await store.storyOf(rowOf(query))), null, 2);
    if (!Object.hasOwn(handlers, name)) return undefined;
    // A browser would obey the marks that reorder text, and would hide the other controls.
    const answer = await handlers[name as keyof Answers](query);
    return JSON.stringify(answer, (_key, value: unknown) =>
      typeof value === 'string' ? safeText(value) : value,
    );
  };
}
