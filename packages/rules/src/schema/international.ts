// The formats that admit Unicode. Each maps a text to its ASCII form, and asks the format of that.
import { domainToASCII, domainToUnicode } from 'node:url';
import type { Format } from 'ajv/dist/2020.js';

type Test = (text: string) => boolean;

/** RFC 3987's `ucschar`, without the marks that change the direction of writing. */
const IN_IRI = /[^\0-\x9f\p{Cs}\p{Co}\p{NChar}\u200e\u200f\u202a-\u202e\ufff0-\uffff]/gu;
const DOTS = /[.\u3002\uff0e\uff61]/;
/** What RFC 5892 admits in a label, apart from the next list. */
const LABEL =
  /^(?!-|..--)[\p{L}\p{Mn}\p{Mc}\p{Nd}\u00b7\u0375\u05f3\u05f4\u06fd\u06fe\u0f0b\u3007\u30fb\p{Join_Control}-]+(?<!-)$/u;
/** Its exceptions, and the characters that need certain neighbours. */
const MISPLACED = [
  /\u0640|\u07fa|\u302e|\u302f|[\u3031-\u3035\u303b]/u,
  /(?<!l)\u00b7|\u00b7(?!l)/u,
  /\u0375(?!\p{sc=Greek})/u,
  /(?<!\p{sc=Hebrew})[\u05f3\u05f4]/u,
  /^(?!.*[\p{sc=Hira}\p{sc=Kana}\p{sc=Han}]).*\u30fb/u,
  /^(?=.*[\u0660-\u0669]).*[\u06f0-\u06f9]/u,
];

export function internationalFormats(ascii: Record<string, Format>): Record<string, Test> {
  const testOf = (format: Format): Test =>
    format instanceof RegExp ? (text) => format.test(text) : (format as Test);
  const [isUri, isReference, isHostname, isEmail] = [
    'uri',
    'uri-reference',
    'hostname',
    'email',
  ].map((name) => testOf(ascii[name]!)) as [Test, Test, Test, Test];

  function isIdnEmail(text: string): boolean {
    const at = text.lastIndexOf('@');
    const local = text.slice(0, Math.max(at, 0)).replace(/[^\0-\x9f\p{Cs}\s]/gu, 'a');
    return isEmail(`${local}@${asciiName(text.slice(at + 1))}`);
  }
  return {
    iri: (text) => isUri(text.replace(IN_IRI, '%80')),
    'iri-reference': (text) => isReference(text.replace(IN_IRI, '%80')),
    'idn-hostname': (text) => isHostname(asciiName(text)),
    'idn-email': isIdnEmail,
  };
}

/** Label by label, and before another, or a last label of digits would be read as an address. */
function asciiName(name: string): string {
  const labels = name.split(DOTS).map((label) => {
    if (/^(?!xn--)[a-z\d-]*$/i.test(label)) return label;
    const written = /^xn--/i.test(label) ? domainToUnicode(`${label}.a`).slice(0, -2) : label;
    const isFit = LABEL.test(written) && !MISPLACED.some((each) => each.test(written));
    return (isFit && domainToASCII(`${label}.a`).slice(0, -2)) || '!';
  });
  return labels.join('.');
}
