import { useEffect, useRef, useState } from 'preact/hooks';
import type { Answers } from '../../src/commands/ui/answers.js';

export interface Asked<Answer> {
  /** That to an earlier question, until this one has its own. */
  answer?: Answer;
  fault?: string;
  isStale: boolean;
}

const GONE = 'lantern ui does not answer. Start it again, and open the address that it prints.';

/**
 * Asks the server, and again when `version` has changed. A slow answer is followed by a longer
 * pause, which leaves the server time to read.
 */
export function useAnswer<Name extends keyof Answers>(
  name: Name,
  query: string,
  version: unknown,
): Asked<Answers[Name]> {
  const [state, setState] = useState<{ query?: string; answer?: Answers[Name]; fault?: string }>(
    {},
  );
  const latest = useRef(version);
  latest.current = version;

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    async function ask(): Promise<void> {
      try {
        const response = await fetch(`api/${name}?${query}`, { signal });
        if (response.ok) setState({ query, answer: (await response.json()) as Answers[Name] });
        else setState({ query, fault: (await response.text()).replace(/^--/, 'The filter ') });
      } catch {
        if (!signal.aborted) setState(({ answer }) => ({ query, answer, fault: GONE }));
      }
    }
    void (async () => {
      while (!signal.aborted) {
        const [asked, startedAt] = [latest.current, performance.now()];
        await ask();
        await pause(Math.min(4 * (performance.now() - startedAt), 10_000));
        while (latest.current === asked && !signal.aborted) await pause(100);
      }
    })();
    return () => controller.abort();
  }, [name, query]);
  return { answer: state.answer, fault: state.fault, isStale: state.query !== query };
}

/** Counts up. */
export function useTicks(everyMs: number): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((count) => count + 1), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return ticks;
}

function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
