import { sql as kyselySql, type CompiledQuery, type Kysely } from 'kysely';

/**
 * A piece of SQL: text, with a bound value in each gap. Kysely gets a statement as one flat template,
 * since it would build, freeze and walk a tree of nodes for each of the dozens of pieces.
 */
export class Sql {
  constructor(
    readonly texts: readonly string[],
    readonly values: readonly unknown[],
  ) {}

  compile<Tables>(db: Kysely<Tables>): CompiledQuery {
    return kyselySql(this.texts as TemplateStringsArray, ...this.values).compile(db);
  }
}

const NO_VALUES: readonly unknown[] = [];

/** Adds a piece as it is, and anything else as a bound value. */
function append(texts: string[], values: unknown[], part: unknown): void {
  if (!(part instanceof Sql)) {
    values.push(part);
    texts.push('');
    return;
  }
  texts[texts.length - 1] += part.texts[0]!;
  for (let index = 0; index < part.values.length; index++) {
    values.push(part.values[index]);
    texts.push(part.texts[index + 1]!);
  }
}

export function sql(template: TemplateStringsArray, ...parts: unknown[]): Sql {
  const texts = [template[0]!];
  const values: unknown[] = [];
  for (let index = 0; index < parts.length; index++) {
    append(texts, values, parts[index]);
    texts[texts.length - 1] += template[index + 1]!;
  }
  return new Sql(texts, values);
}

/** Never for a caller's text. */
sql.raw = (text: string): Sql => new Sql([text], NO_VALUES);

sql.id = (...names: string[]): Sql => {
  let text = '';
  for (const name of names) {
    text += `${text && '.'}"${name.includes('"') ? name.replaceAll('"', '""') : name}"`;
  }
  return sql.raw(text);
};

const COMMA = sql.raw(', ');

sql.join = (parts: readonly unknown[], separator = COMMA): Sql => {
  const texts = [''];
  const values: unknown[] = [];
  for (let index = 0; index < parts.length; index++) {
    if (index > 0) append(texts, values, separator);
    append(texts, values, parts[index]);
  }
  return new Sql(texts, values);
};
