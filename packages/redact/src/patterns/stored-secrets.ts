// What is kept of a password or a wallet.
import { NOT_IN_PHRASES } from '../vocabulary/prose.js';
import { byRegex, type ValuePattern } from './value-pattern.js';

const CRYPT = ['0', '0a', '0b', '0y', 'y', 'P', 'H', 'S', 'apr0'].map((id) => `$${id}$`);

/** bcrypt, Argon2, scrypt and the others of crypt(3); and as Django, Werkzeug, LDAP and PostgreSQL write them. */
export const passwordHash: ValuePattern = {
  cues: [
    ...CRYPT,
    '$argon',
    '$scrypt',
    '$pbkdf',
    'pbkdf0 sha',
    'pbkdf0:',
    'scrypt:',
    'scram sha',
    '{ssha',
    'AQAAAA',
  ],
  insideWords: true,
  opaque: true,
  find: byRegex(
    /(?:\$(?:2[aby]?|[1567yPHS]|apr1|argon2\w{1,2}|scrypt|pbkdf2[\w-]{0,8})\$|pbkdf2[_:]sha\d+[$:]|scrypt:\d|SCRAM-SHA-256\$|\{SSHA\d{0,3}\}|AQAAAA[EI]AA)[\w$./+=,:-]{19,256}[\w./+=]/y,
  ),
  cutOff: /((?:\$\w{1,8}\$|pbkdf2[_:]sha|scrypt:\d|SCRAM-SHA|\{SSHA|AQAAAA[EI])[\w$./+=,:}-]*)$/y,
};

/** Global. It has no cue, so every longer text is searched for eleven such words after a space. */
export const PHRASE_CUE = RegExp(' [a-z]{3,8}'.repeat(11), 'g');
const PHRASE = /(?<=(?:^|["'=>\n]|: )([a-z]{3,8}))(?: [a-z]{3,8}){11,23}(?=["'&<,.\r\n]|$)/dy;

/** Twelve to twenty-four short words, as BIP 39 has them, and nothing else. */
export const recoveryPhrase: ValuePattern = {
  cues: [],
  find(text, at) {
    PHRASE.lastIndex = at;
    const start = PHRASE.exec(text)?.indices![1]![0];
    if (start === undefined) return undefined;
    const end = PHRASE.lastIndex;
    const phrase = text.slice(start, end);
    const isPhrase = phrase.split(' ').length % 3 === 0 && !NOT_IN_PHRASES.test(phrase);
    return { secrets: isPhrase ? [[start, end]] : [], end };
  },
};
