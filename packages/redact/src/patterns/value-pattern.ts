export type Range = readonly [start: number, end: number];

interface Finding {
  /** What to mask. Empty if the text only looked like a secret. */
  secrets: readonly Range[];
  /** Stands for them in place of the censor's mask. */
  replacement?: string;
  /** The same pattern need not be tried again before here, which keeps the time linear. */
  end: number;
}

/** A kind of value that is secret under any key. */
export interface ValuePattern {
  /** How such a value starts, in the notation of `Cue`. */
  cues: readonly string[];
  /** The cues also count in the middle of a word. */
  insideWords?: boolean;
  /** Keys inside a finding are part of it, and mark no value of their own. */
  opaque?: boolean;
  /** Those of its finds that are masked as a precaution, and may be shown elsewhere. */
  unfollowed?: RegExp;
  find(text: string, at: number, cut: boolean): Finding | undefined;
  /** Sticky. Matches the start of such a value up to the end of a cut text, in its last group. */
  cutOff?: RegExp;
}

/** Runs a sticky RegExp at one position. */
export function matchAt(regex: RegExp, text: string, at: number): RegExpExecArray | null {
  regex.lastIndex = at;
  return regex.exec(text);
}

export function testAt(regex: RegExp, text: string, at: number): boolean {
  regex.lastIndex = at;
  return regex.test(text);
}

/**
 * A `find` from a sticky RegExp. It masks the groups that matched if the RegExp has the `d` flag,
 * else the whole match.
 */
export function byRegex(
  regex: RegExp,
  isSecret: (match: RegExpExecArray) => boolean = () => true,
): ValuePattern['find'] {
  return (text, at) => {
    const match = matchAt(regex, text, at);
    if (match === null) return undefined;
    const end = at + match[0].length;
    if (!isSecret(match)) return { secrets: [], end };
    const groups = match.indices?.slice(1).filter((range) => range !== undefined);
    return { secrets: groups ?? [[at, end]], end };
  };
}
