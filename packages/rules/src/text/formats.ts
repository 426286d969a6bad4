import { isIP } from 'node:net';

// Patterns that repeat a group see only short texts: on a long one they overflow V8's stack. In a
// large process, where V8 stops optimising patterns, so does one that repeats a single character.
const LONGEST_CARD = 37;
const LONGEST_VERSION = 256;
const LONGEST_IP_ADDRESS = 45;

const GUID = /^[\da-f]{8}(-?)[\da-f]{4}\1[\da-f]{4}\1[\da-f]{4}\1[\da-f]{12}$/i;
const CARD = /^\d(?:[ -]?\d){11,18}$/;
const MAC_IN_PAIRS = /^[\da-f]{2}([:-])[\da-f]{2}(?:\1[\da-f]{2}){4}$/i;
const MAC_IN_FOURS = /^[\da-f]{4}(?:\.[\da-f]{4}){2}$/i;
const VERSION = /^(\d+\.\d+\.\d+)(?:-([\da-z.-]+))?(?:\+([\da-z.-]+))?$/i;

export function isGuid(text: string): boolean {
  return GUID.test(text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text);
}

export function isCardNumber(text: string): boolean {
  if (text.length > LONGEST_CARD || !CARD.test(text)) return false;
  const luhnSum = [...text.replace(/\D/g, '')].reverse().reduce((sum, digit, index) => {
    const weighted = Number(digit) * (index % 2 === 0 ? 1 : 2);
    return sum + (weighted > 9 ? weighted - 9 : weighted);
  }, 0);
  return luhnSum > 0 && luhnSum % 10 === 0;
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

export function isSemver(text: string): boolean {
  const match = text.length <= LONGEST_VERSION ? VERSION.exec(text) : null;
  if (match === null) return false;
  const [core = [], prerelease = [], build = []] = match.slice(1).map((part) => part?.split('.'));
  return (
    [...core, ...prerelease].every((part) => part !== '' && !/^0\d+$/.test(part)) &&
    !build.includes('')
  );
}

/** A zone, as in `fe80::1%eth0`, means something on one machine only. */
export function isIpAddress(text: string): boolean {
  return text.length <= LONGEST_IP_ADDRESS && !text.includes('%') && isIP(text) !== 0;
}

export function isMacAddress(text: string): boolean {
  return MAC_IN_PAIRS.test(text) || MAC_IN_FOURS.test(text);
}

export function isBase64(text: string): boolean {
  const data = text.slice(0, -2) + text.slice(-2).replace(/=+$/, '');
  return text !== '' && text.length % 4 === 0 && !/[^A-Za-z\d+/]/.test(data);
}
