/** The version that pg parses with. It has no types. */
declare module 'postgres-date' {
  export default function parseDate(text: string): Date | number | null;
}
