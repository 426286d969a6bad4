import { visibleRows } from './filters.js';
import { sql } from './fragment.js';
import { readList, readObject, readWord } from './input.js';
import type { Sql, Term } from './model.js';
import type { Place } from './place.js';
import type { JoinType } from './profile-options.js';
import { comparable, termOf, type Scope } from './scope.js';

/** Adds the joined tables to the scope. `keys` tell the joined rows apart. */
export function readJoins(scope: Scope, input: unknown, place: Place): { from: Sql; keys: Term[] } {
  const { compilation, sources } = scope;
  const distinct = [scope.root];
  let from = visibleRows(scope);
  readList(input, place, [0, compilation.limits.maxJoins], (item, at) => {
    const join = readObject(item, at, ['relation', 'type']);
    const named = at.at('relation');
    const [parent, relation] = scope.relation(
      join.relation,
      ({ joins }) => joins.length > 0,
      named,
    );
    const path = join.relation as string;
    if (sources.has(path)) throw named.error('repeated');
    const type = readWord('join', join.type ?? 'Inner', at.at('type')).toLowerCase() as JoinType;
    if (!relation.joins.includes(type)) {
      throw at.at('type').error('enum', { allowed: relation.joins });
    }

    const { model, to } = relation.target();
    const source = compilation.source(model);
    if (type === 'left') source.optional = true;
    if (type === 'right') for (const earlier of sources.values()) earlier.optional = true;
    sources.set(path, source);
    if (relation.many || type === 'right' || type === 'cross') distinct.push(source);
    compilation.combines = true;

    from = sql`${from} ${sql.raw(type)} join ${visibleRows(scope, source)}`;
    if (type === 'cross') return;
    const [left, right] = [termOf(parent, relation.from), termOf(source, to)];
    from = sql`${from} on ${comparable(left, right)} = ${comparable(right, left)}`;
  });
  return { from, keys: distinct.map((source) => termOf(source, source.model.key)) };
}
