import { DIGIT, OTHER, runAutomaton, symbolAt, WIDTH, type Automaton } from './automaton.js';

/**
 * A short text that may mark a secret. Letter case is ignored, `0` stands for any digit, and a
 * space for any of space, `+`, `-` and `_`. So a cue finds too much, and never too little.
 */
export interface Cue<Meaning> {
  text: string;
  /** Counts only where no letter or digit stands before it. */
  atWordStart: boolean;
  meaning: Meaning;
}

/** In order of their ends. Two lists, as an object for each hit would keep the collector busy. */
export interface Hits<Meaning> {
  starts: number[];
  meanings: Meaning[];
}

export const NO_HITS: Hits<never> = { starts: [], meanings: [] };

export type CueFinder<Meaning> = (text: string) => Hits<Meaning>;

interface State<Meaning> {
  next: (State<Meaning> | undefined)[];
  cues: Cue<Meaning>[];
}

/**
 * Compiles the cues into an Aho-Corasick automaton: one table look-up per character, however many
 * cues there are. One RegExp with the same alternatives takes several times as long.
 */
export function compileCues<Meaning>(cues: readonly Cue<Meaning>[]): CueFinder<Meaning> {
  const linked = linkStates(buildTrie(cues));
  // States with cues come last, so that one comparison tells them apart. The root stays first.
  const quiet = linked.filter((state) => state.cues.length === 0);
  const states = [...quiet, ...linked.filter((state) => state.cues.length > 0)];
  const rows = new Map(states.map((state, index) => [state, index * WIDTH]));
  const size = states.length * WIDTH;
  // The smaller it is, the more of it stays in the processor's cache between two requests.
  const table = size <= 2 ** 16 ? new Uint16Array(size) : new Int32Array(size);
  states.forEach((state, index) => {
    table.set(
      state.next.map((next) => rows.get(next!)!),
      index * WIDTH,
    );
  });
  const automaton: Automaton<Hits<Meaning>> = {
    table,
    firstLoudRow: quiet.length * WIDTH,
    reach: Math.max(...cues.map((cue) => cue.text.length)),
    report(hits, text, index, row) {
      for (const cue of states[row / WIDTH]!.cues) {
        const at = index + 1 - cue.text.length;
        const before = cue.atWordStart && at > 0 ? symbolAt(text, at - 1) : OTHER;
        if (before !== OTHER && before <= DIGIT) continue;
        hits ??= { starts: [], meanings: [] };
        hits.starts.push(at);
        hits.meanings.push(cue.meaning);
      }
      return hits;
    },
  };
  return (text) => runAutomaton(automaton, text) ?? NO_HITS;
}

function buildTrie<Meaning>(cues: readonly Cue<Meaning>[]): State<Meaning> {
  const root: State<Meaning> = { next: [], cues: [] };
  for (const cue of cues) {
    let state = root;
    for (let index = 0; index < cue.text.length; index++) {
      state = state.next[symbolAt(cue.text, index)] ??= { next: [], cues: [] };
    }
    state.cues.push(cue);
  }
  return root;
}

/** Fills in every missing step with that of the state's longest suffix. Returns all states. */
function linkStates<Meaning>(root: State<Meaning>): State<Meaning>[] {
  const queue: [state: State<Meaning>, suffix: State<Meaning> | undefined][] = [[root, undefined]];
  for (const [state, suffix] of queue) {
    state.cues.push(...(suffix?.cues ?? []));
    for (let symbol = 0; symbol < WIDTH; symbol++) {
      const fallback = suffix?.next[symbol] ?? root;
      const child = state.next[symbol];
      if (child === undefined) state.next[symbol] = fallback;
      else queue.push([child, fallback]);
    }
  }
  return queue.map(([state]) => state);
}
