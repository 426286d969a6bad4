// The errors of database clients carry the statement's values, under no telling key.

type Fields = Record<string, unknown>;

const CLIENTS = /^(?:Sequelize|Prisma|Drizzle|QueryFailed|EntityNotFound)/;
const STATEMENT =
  /^\s*(?:\w+: )?(?:select|insert|update|delete|replace|merge|with|call|create|alter)\s/i;
/** Of Drizzle, TypeORM, Sequelize, Knex and the drivers. */
const BOUND = [
  'params',
  'parameters',
  'bindings',
  'values',
  'args',
  'fields',
  'value',
  'instance',
  'criteria',
];
const LITERAL =
  /"[^"\n]{0,128}"|`[^`\n]{0,128}`|\b(?:limit|offset) \d+|('[^'\\]*(?:(?:\\.|'')[^'\\]*){0,4096}(?:'|$))|(?<![\w$?:.])(\d[\d.]*)/gis;
const LONGEST = 20_000;

/** Takes the bound values and the literals out of `fields`, which are those of one error. */
export function dropBoundValues(fields: Fields, mask: () => string): Fields {
  const { type, name, message, sql, query, sqlState, routine, code } = fields;
  const statement = [sql, query].find((each) => typeof each === 'string' && STATEMENT.test(each));
  const isOfDriver = Boolean(sqlState ?? routine) || /^(?:SQLITE_|ER_)/.test(String(code));
  if (!statement && !isOfDriver && !CLIENTS.test(String(name)) && !CLIENTS.test(String(type)))
    return fields;

  const withoutBound = (each: Fields): Fields => {
    for (const key of BOUND) if (each[key] !== undefined && each[key] !== null) each[key] = mask();
    return each;
  };
  withoutBound(fields);
  // Sequelize has an item for each field, with the whole row.
  if (Array.isArray(fields.errors)) {
    fields.errors = fields.errors
      .slice(0, 100)
      .map((item: object) => (item instanceof Error ? item : withoutBound({ ...item })));
  }
  for (const key of ['sql', 'query']) {
    if (typeof fields[key] === 'string') fields[key] = withoutLiterals(fields[key], mask);
  }
  if (typeof message !== 'string') return fields;
  const shown = (fields.message = maskMessage(message, `${String(type)} ${String(name)}`, mask));
  if (typeof fields.stack === 'string') fields.stack = fields.stack.replace(message, () => shown);
  return fields;
}

function maskMessage(message: string, kind: string, mask: () => string): string {
  // These print the call's arguments.
  if (/PrismaClientValidation|EntityNotFound/.test(kind)) {
    return message
      .slice(0, LONGEST)
      .replace(
        /(?<=: |^\s{0,64})(?:"(?:[^"\\\n]|\\.)*"(?!:)|-?\d[\d.]*n?(?=,?$))/gm,
        () => `"${mask()}"`,
      );
  }
  // Knex writes the statement, a dash, and the driver's message; Drizzle, the statement and its values.
  const [, lead = '', rest = ''] = /^(Failed query: )?(.*)$/s.exec(message)!;
  if (!STATEMENT.test(rest) || /^\w+ or \w+ on table/.test(rest)) return message;
  const end = rest
    .replace(LITERAL, (literal) => '_'.repeat(literal.length))
    .search(/ - |\nparams: |$/);
  return lead + withoutLiterals(rest.slice(0, end), mask) + rest.slice(end);
}

/** In a statement with no placeholders, the client has written the values in, numbers too. */
function withoutLiterals(statement: string, mask: () => string): string {
  const start = statement.slice(0, LONGEST);
  const isPrepared = /\$\d|\?/.test(start.replace(LITERAL, ''));
  return start.replace(LITERAL, (whole, text?: string, number?: string) => {
    if (text !== undefined) return `'${mask()}'`;
    return number === undefined || isPrepared ? whole : mask();
  });
}
