import { saysSecret, type SecretKeys } from '../judge/keys.js';
import { looksRandom } from '../judge/randomness.js';
import { isSecretHere } from '../judge/values.js';
import { credentialsIn } from './learn.js';
import { SecretSet } from './secret-set.js';

const MAX_VALUES = 256;
/** The place of a key, not the key: `PWD`, `GOOGLE_APPLICATION_CREDENTIALS`. */
const PATH = /^(?:[.~]{0,2}\/|[A-Za-z]:\\|file:)|^[\w./-]+\.(?:pem|key|json|p12|pfx|txt)$/;
/** As in `POSTGRES_PASSWORD=postgres`. To mask it would hide the word, and give the password away. */
const WORD = /^(?:[A-Z]?[a-z]{1,15}|[A-Z]{1,15}|\d{1,9})$/;
const URL_PASSWORD = /^\w[\w+.:-]*:\/\/[^\s/:]*:([^\s/]+)@/;

/** The values of the environment variables that have secret names, and the passwords in URLs. */
export function secretsOfEnvironment(keys: SecretKeys): SecretSet | undefined {
  const secrets = new SecretSet('lasting');
  const found: string[] = [];
  // A password that is also the name of the database, or of its user.
  const names = new Set<string>();
  for (const [name, given = ''] of Object.entries(process.env)) {
    const value = given.trim();
    const verdict = keys.verdict(name);
    const password = URL_PASSWORD.exec(value)?.[1];
    if (password !== undefined) {
      found.push(password, new URLSearchParams(`=${password.replaceAll('&', '%26')}`).get('')!);
    } else if (saysSecret(verdict) || isSecretHere(verdict, name, value)) {
      const isPath = /^(?:OLD)?PWD$/.test(name) || (PATH.test(value) && !looksRandom(value));
      if (!isPath) found.push(...credentialsIn(value, name));
    } else if (/(?:USER|NAME|DB|DATABASE|HOST)$/i.test(name)) {
      names.add(value);
    }
  }
  for (const value of found)
    if (!WORD.test(value) && !names.has(value)) secrets.add(value, MAX_VALUES);
  return secrets.size > 0 ? secrets : undefined;
}
