// Some JSON writers escape these, and a wrapper escapes them again.
const MAY_BE_ESCAPED = /[^ -~]|["\\/<>&]/;
// Past this many texts, one pass of a pattern is quicker than a pass for each.
const MAX_PASSES = 6;

export interface Search {
  begin(bytes: Buffer): void;
  /** Asked with rising offsets. */
  isIn(start: number, end: number): boolean;
  test(text: string): boolean;
}

/** Looks for texts in bytes. Of each, it takes the longest piece that JSON writes in one way only. */
export function createSearch(texts: readonly string[]): Search {
  const pieces = [...new Set(texts.map(longestPlainPiece))];
  const pattern = new RegExp(
    pieces.length > 0 ? pieces.map((piece) => piece.replace(/\W/g, '\\$&')).join('|') : '(?!)',
    'g',
  );
  const needles = pieces.map((piece) => Buffer.from(piece));
  let bytes: Buffer = Buffer.alloc(0);
  let latin1 = '';
  let hits: number[] = [];
  let next = -1;

  function find(from: number): number {
    if (needles.length > MAX_PASSES) {
      pattern.lastIndex = from;
      return pattern.exec(latin1)?.index ?? Infinity;
    }
    hits = needles.map((needle, index) => {
      const known = hits[index] ?? -1;
      const hit = known >= from ? known : bytes.indexOf(needle, from);
      return hit < 0 ? Infinity : hit;
    });
    return Math.min(...hits);
  }

  return {
    begin(block) {
      bytes = block;
      if (needles.length > MAX_PASSES) latin1 = block.toString('latin1');
      hits = [];
      next = -1;
    },
    isIn(start, end) {
      if (next < start) next = find(start);
      return next < end;
    },
    test: (text) => text.search(pattern) >= 0,
  };
}

function longestPlainPiece(text: string): string {
  return text
    .split(MAY_BE_ESCAPED)
    .reduce((best, piece) => (piece.length > best.length ? piece : best));
}
