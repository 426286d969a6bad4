export interface NameFilterOptions {
  /** Keep only these names, in any letter case. Secrets among them stay masked. Default: all. */
  include?: readonly string[];
  /** Leave these names out, also if `include` has them. Default: none. */
  exclude?: readonly string[];
}

export function compileNameFilter(options: NameFilterOptions): (name: string) => boolean {
  const included = options.include && lowerCaseSet(options.include);
  const excluded = lowerCaseSet(options.exclude ?? []);
  return (name) => {
    const lower = name.toLowerCase();
    return (included?.has(lower) ?? true) && !excluded.has(lower);
  };
}

function lowerCaseSet(names: readonly string[]): Set<string> {
  return new Set(names.map((name) => name.toLowerCase()));
}
