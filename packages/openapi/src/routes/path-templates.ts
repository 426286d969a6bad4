/** One way to read a route's path, with each optional part either in or out. */
export interface PathTemplate {
  /** The text around the parameters: one piece more than there are of those. */
  texts: string[];
  parameters: { name: string; isWildcard: boolean }[];
}

/** The syntax of path-to-regexp 8: a parameter, a bare or escaped character. */
const TOKEN = /([:*])(?:"((?:\\.|[^"\\])*)"|([$\u200c\u200d\p{ID_Continue}]+))|\\.|./gsu;

/** `/files{/:name}` gives `/files` and `/files/{name}`. The router has checked the syntax. */
export function templatesOf(pattern: string): PathTemplate[] {
  let open: PathTemplate[] = [{ texts: [''], parameters: [] }];
  const withoutGroup: PathTemplate[][] = [];
  for (const [token, sign, quoted, bare] of pattern.matchAll(TOKEN)) {
    if (token === '{') {
      withoutGroup.push(structuredClone(open));
    } else if (token === '}') {
      open = [...withoutGroup.pop()!, ...open];
    } else if (sign === undefined) {
      const character = token.replace(/^\\/, '');
      for (const { texts } of open) texts.push(texts.pop()! + character);
    } else {
      const name = bare ?? quoted!.replace(/\\(.)/g, '$1');
      for (const { texts, parameters } of open) {
        parameters.push({ name, isWildcard: sign === '*' });
        texts.push('');
      }
    }
  }
  return open;
}

/** The path as OpenAPI writes it. */
export function toPath({ texts }: PathTemplate, names: readonly string[]): string {
  const pieces = texts.map(
    (text, at) =>
      (at === 0 ? '' : `{${names[at - 1]}}`) + text.replace(/[{}?#]/g, encodeURIComponent),
  );
  return pieces.join('').replace(/^\/?/, '/');
}

/** A path that the template matches, with values that equal no fixed segment. */
export function samplePath({ texts }: PathTemplate): string {
  return texts.join('\0') || '/';
}
