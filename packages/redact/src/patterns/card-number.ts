import { namesAnId } from '../judge/values.js';
import { matchAt, type ValuePattern } from './value-pattern.js';

/** Prefix and length by issuer. Timestamps and snowflake ids start with 1 or 20, and match none. */
const ISSUERS = [
  /^4(?:\d{12}|\d{15}|\d{18})$/, // Visa
  /^(?:5[1-5]\d\d|222[1-9]|22[3-9]\d|2[3-6]\d\d|27[01]\d|2720)\d{12}$/, // Mastercard
  /^3[47]\d{13}$/, // American Express
  /^(?:30[0-5]|3[689]\d)(?:\d{11}|\d{13})$/, // Diners Club
  /^35(?:2[89]|[3-8]\d)\d{12,15}$/, // JCB
  /^(?:6011|62\d\d|64[4-9]\d|65\d\d)\d{12,15}$/, // Discover, UnionPay
  /^(?:5018|5020|5038|5893|6304|6759|676[1-3])\d{12,15}$/, // Maestro
  /^220[0-4]\d{12}$/, // Mir
];

const LAYOUTS = [
  // Not the digits of a fraction, and not a phone number after its plus sign.
  /(?<!\d\.)(?!(?<=\+)\d{13}\b)\d{13,19}(?![a-z\d]|\.\d)/iy,
  /\d{4}([ +-])\d{4}\1\d{4}\1\d{4}\1\d{3}(?![a-z\d])/iy,
  /\d{4}([ +-])(?:\d{4}\1\d{4}\1\d{3,4}|\d{6}\1\d{4,5})(?![a-z\d])/iy,
];

const KEY_BEFORE = /([\w.[\]-]+)["']? ?(?:[:=] ?["']?|>)$/;

export const cardNumber: ValuePattern = {
  cues: ['0000000000000', '0000 0000 0000 000', '0000 000000 0000'],
  find(text, at) {
    if (text[at]! < '2' || text[at]! > '6') return undefined;
    if (namesAnId(KEY_BEFORE.exec(text.slice(Math.max(0, at - 64), at))?.[1] ?? ''))
      return undefined;
    for (const layout of LAYOUTS) {
      const written = matchAt(layout, text, at)?.[0];
      const digits = written?.replace(/\D/g, '') ?? '';
      if (written && ISSUERS.some((issuer) => issuer.test(digits)) && passesLuhn(digits)) {
        return { secrets: [[at, at + written.length]], end: at + written.length };
      }
    }
    return undefined;
  },
};

/** What may be the start of a card number, at the end of a cut text. */
export const CUT_CARD_NUMBER = /(?<![a-z\d])[2-6]\d\d[\d +-]{0,20}$/i;

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const value = Number(digits[digits.length - 1 - place]) * (1 + (place % 2));
    sum += value > 9 ? value - 9 : value;
  }
  return sum % 10 === 0;
}
