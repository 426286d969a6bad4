// Writes docs/rules.md from the catalogue: `npm run docs`. A test fails if the two differ.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CATALOGUE, KEYWORDS } from '@koa-lantern/rules/internal';
import { format, resolveConfig } from 'prettier';

const PAGE = fileURLToPath(new URL('../docs/rules.md', import.meta.url));

const INTRODUCTION = `# Rule reference

\`npm run docs\` writes this page from the code. How to use rules, translate them and add your own is in
the [rules](../packages/rules/README.md) and [validate](../packages/validate/README.md) packages.

The rule \`text.slug\` is written \`{ "text": { "slug": true } }\` in a schema. Such rules pass \`null\` and
absent values, \`value.notEmpty\` aside, and fail a value that they cannot read. Each message also exists
in Indonesian. A variant is a rule's message for another kind of failure. To translate or replace one, name
it after a colon: \`date.min:unreadable\`.`;

const KEYWORD_NOTES = `\`multipleOf\` is exact for decimals, and \`number\` is finite only. A text of the format
\`email\`, \`idn-email\` or \`idn-hostname\` has at most 254 characters, one of \`url\` 2,048, and one of another format 8,192, apart from
\`byte\`, \`date\` and the two \`iso-\` formats. The format \`url\` is \`url.valid\` with FTP added, so it
admits \`localhost\` and private addresses. \`maxDepth\`, \`maxChecks\` and \`longNames\` are the
validator's limits.`;

const code = (text) => `\`${text.replaceAll('|', '\\|')}\``;
const table = (head, rows) =>
  [head, head.map(() => '-'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

function groupSection([group, rules]) {
  const rows = [];
  const variants = new Map();
  for (const [name, rule] of Object.entries(rules)) {
    const { takes, about, message } = rule;
    rows.push([code(`${group}.${name}`), rule.code, code(takes.expected), about, code(message.en)]);
    for (const [variant, { en }] of Object.entries(rule.variants ?? {})) {
      const key = `${code(variant)} | ${code(en)}`;
      variants.set(key, [...(variants.get(key) ?? []), name]);
    }
  }
  const more = [...variants].map(([key, names]) => [key, names.join(', ')]);
  return [
    `## ${group}`,
    table(['rule', 'code', 'argument', 'passes', 'message'], rows),
    ...(more.length > 0 ? [table(['variant', 'message', 'of the rules'], more)] : []),
  ].join('\n\n');
}

export async function ruleReference() {
  const keywords = Object.entries(KEYWORDS).map(([name, each]) => [
    code(name),
    each.code,
    code(each.message.en),
  ]);
  const sections = [
    INTRODUCTION,
    `## JSON Schema keywords\n\n${KEYWORD_NOTES}\n\n${table(['rule', 'code', 'message'], keywords)}`,
    ...Object.entries(CATALOGUE).map(groupSection),
  ];
  return format(sections.join('\n\n'), { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await ruleReference());
