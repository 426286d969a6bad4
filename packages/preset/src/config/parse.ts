import { printParseErrorCode, visit } from 'jsonc-parser';
import { Unreadable } from './faults.js';

/** A value as it was written, with its place: a file's line and column, or a variable. */
export type Node = { readonly place: string } & (
  | { readonly type: 'scalar'; readonly value: string | number | boolean | null }
  | { readonly type: 'list'; readonly items: Node[] }
  | { readonly type: 'object'; readonly members: Member[] }
);

export interface Member {
  readonly key: string;
  readonly place: string;
  readonly node: Node;
}

// The parser recurses.
const MAX_DEPTH = 32;

const SYNTAX: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'a JSON value or name, with texts in straight double quotes and plain spaces',
  InvalidNumberFormat: 'a number',
  UnexpectedEndOfNumber: 'a number',
  PropertyNameExpected: 'a name in double quotes',
  ValueExpected: 'a value',
  ColonExpected: 'a colon',
  CommaExpected: 'a comma',
  CloseBraceExpected: 'a closing }',
  CloseBracketExpected: 'a closing ]',
  EndOfFileExpected: 'nothing more',
  UnexpectedEndOfComment: 'the */ of this comment',
  UnexpectedEndOfString: 'the closing quote of this text',
  InvalidUnicode: 'four hexadecimal digits after \\u in this text',
  InvalidEscapeCharacter: 'a valid escape in this text; write a backslash as \\\\',
  InvalidCharacter: 'no tab or other control character in this text',
};

/**
 * Reads JSON with comments and trailing commas. Gives `undefined` if there is no value in it, and
 * stops at the first syntax error, since those after it mostly follow from it.
 */
export function parse(text: string, placeOf: (position: string) => string): Node | undefined {
  const root: Node = { type: 'list', items: [], place: '' };
  const open: Node[] = [root];
  let name = { key: '', place: '' };
  const position = (line: number, column: number): string => `${line + 1}:${column + 1}`;
  const at = (line: number, column: number): string => placeOf(position(line, column));

  function add(node: Node): void {
    const parent = open.at(-1)!;
    if (parent.type === 'list') parent.items.push(node);
    if (parent.type === 'object') parent.members.push({ ...name, node });
  }

  function begin(type: 'list' | 'object', line: number, column: number): void {
    if (open.length > MAX_DEPTH) {
      throw new Unreadable(`more than ${MAX_DEPTH} levels are nested.`, position(line, column));
    }
    const place = at(line, column);
    const node: Node = type === 'list' ? { type, place, items: [] } : { type, place, members: [] };
    add(node);
    open.push(node);
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin('object', line, column),
      onArrayBegin: (_offset, _length, line, column) => begin('list', line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(key, _offset, _length, line, column) {
        name = { key, place: at(line, column) };
      },
      onLiteralValue(value: string | number | boolean | null, _offset, _length, line, column) {
        add({ type: 'scalar', value, place: at(line, column) });
      },
      onError(code, _offset, _length, line, column) {
        const expected = SYNTAX[printParseErrorCode(code)] ?? 'valid JSON';
        throw new Unreadable(`syntax error: expected ${expected}.`, position(line, column));
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return root.items[0];
}
