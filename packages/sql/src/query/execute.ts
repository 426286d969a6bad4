import type { Pagination, QueryResult } from '@koa-lantern/contracts';
import { sql } from './fragment.js';
import { loadIncludes } from './includes.js';
import type { Row, Sql } from './model.js';
import type { Place } from './place.js';
import type { Plan } from './plan.js';
import { CANCELLED, sqlStateOf, type Run } from './statements.js';
import { rebind } from './values.js';

export interface Execution {
  readonly run: Run;
  /** The database ignores the time limit. */
  readonly unstoppable: boolean;
  /** No statement begins after it. */
  readonly deadline: number;
}

interface PlanNode {
  'Total Cost': number;
  Plans?: PlanNode[];
}

/** With so few filters and expressions, work on one table takes about as long as reading it. */
const LIGHT = 10;

export async function executePlan(plan: Plan, execution: Execution): Promise<QueryResult> {
  const { run, unstoppable, deadline } = execution;
  const { compilation, columns, paging, keys } = plan;
  const { limits, spent, combines } = compilation;
  const weighs = unstoppable && (combines || spent.maxFilters + spent.maxExpressions > LIGHT);

  async function fetch(statement: Sql, place: Place): Promise<Row[]> {
    if (performance.now() > deadline) throw place.error('tooSlow');
    if (weighs && (await costOf(run, statement)) > limits.maxCost) throw place.error('tooSlow');
    try {
      return await run(statement);
    } catch (error) {
      throw sqlStateOf(error) === CANCELLED ? place.error('tooSlow') : error;
    }
  }

  const startedAt = performance.now();
  const { page, size } = paging;
  const rows = await fetch(plan.rows, plan.place);
  const hasNext = rows.length > size;
  if (hasNext) rows.pop();
  const data = rows.map((raw) => columns.toRecord(raw));
  if (plan.includes.length > 0) {
    const fetched = rows.map((raw, index) => ({ raw, record: data[index]!, copies: 1 }));
    const limit = limits.maxIncludedRows;
    await loadIncludes(plan.includes, fetched, fetch, { limit, left: limit });
  }
  const fetchedAt = performance.now();

  let total: number | null = null;
  if (paging.total) {
    const isLast = page !== null && !hasNext && (rows.length > 0 || page === 1);
    total = isLast
      ? (page - 1) * size + rows.length
      : Number((await fetch(plan.count(), plan.place))[0]!.n);
  }
  const pagination: Pagination = {
    page,
    page_size: size,
    total_count: total,
    total_pages: total === null ? null : Math.ceil(total / size),
    has_next_page: hasNext,
  };
  if (paging.cursors) {
    pagination.next_cursor = hasNext
      ? paging.cursors.write(keys.map(({ term, column }) => rebind(term, rows.at(-1)![column])))
      : null;
  }
  return {
    data,
    pagination,
    recordCount: rows.length,
    queryMs: fetchedAt - startedAt,
    countMs: total === null ? null : performance.now() - fetchedAt,
  };
}

/** That of the dearest step: the cost of a LIMIT assumes that matching rows come early. */
async function costOf(run: Run, statement: Sql): Promise<number> {
  const [row] = await run(sql`explain (format json) ${statement}`);
  const dearest = (node: PlanNode): number =>
    Math.max(node['Total Cost'], ...(node.Plans ?? []).map(dearest));
  return dearest((row!['QUERY PLAN'] as [{ Plan: PlanNode }])[0].Plan);
}
