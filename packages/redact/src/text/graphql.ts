import { matchAt } from '../patterns/value-pattern.js';
import type { Key } from './key-finder.js';
import type { Passage } from './passage.js';

const TYPE = /\s{0,64}[[\s]{0,8}[A-Z]\w{0,128}[\]!]{0,16}(\s{0,64}=)?/y;
const VARIABLE = /\s{0,64}\$(\w{1,128})(?=[\s,)}]|$)/y;

/** In a GraphQL operation, a secret key may be followed by a type or a variable, not a value. */
export class GraphQlVariables {
  readonly #passage: Passage;
  #declared: Set<string> | undefined;

  constructor(passage: Passage) {
    this.#passage = passage;
  }

  /** Where the value of a secret key starts, or `undefined` if the text holds none for it. */
  valueStart(key: Key): number | undefined {
    const { text, job } = this.#passage;
    if (key.separator !== ':' || key.form !== 'bare') return key.after;

    const type = key.name.startsWith('$') && matchAt(TYPE, text, key.after);
    if (type && this.#isDeclared(key.name.slice(1))) {
      return type[1] === undefined ? undefined : key.after + type[0].length;
    }
    const variable = matchAt(VARIABLE, text, key.after)?.[1];
    if (variable === undefined || !this.#isDeclared(variable)) return key.after;
    if (!job.rules.keys.isSecret(variable)) (job.secretVariables ??= new Set()).add(variable);
    return undefined;
  }

  #isDeclared(variable: string): boolean {
    const { text } = this.#passage;
    this.#declared ??= new Set(
      /\b(?:query|mutation|subscription)\b[\s\w]{0,256}\(\s{0,256}\$/.test(text)
        ? Array.from(text.matchAll(/\$(\w+)\s{0,8}:/g), (match) => match[1]!)
        : [],
    );
    return this.#declared.has(variable);
  }
}
