import { CHUNK, type Content } from '../content.js';

/** What a walk over an image's parts finds. */
interface Outline {
  /** The parts from which image-meta can read the size. */
  sizeBytes: Buffer;
  /** Whether it is shown turned by a quarter. */
  isTurned?: boolean;
}

/** Gives `undefined` for an image that is cut or malformed. It never looks at pixels. */
export type Outliner = (content: Content) => Promise<Outline | undefined>;

/** No walk takes more steps, so that a file made of empty parts is refused quickly. */
export const MOST_PARTS = 4096;

/** Searches from the end back to `from`, since cameras append data, even video, after the mark. */
export async function hasEndMark(content: Content, mark: Buffer, from: number): Promise<boolean> {
  for (let end = content.size; end - from >= mark.length; end -= CHUNK - mark.length) {
    const start = Math.max(from, end - CHUNK);
    if ((await content.read(start, end - start)).includes(mark)) return true;
  }
  return false;
}
