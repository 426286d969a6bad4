import type { RuleEnvironment } from '../environment.js';
import type { AsyncTest, RuleFailure, Params, SyncTest, Verdict } from '../rule.js';
import { isUploadedFile, type UploadedFile } from './uploaded-file.js';

/** What the file and image rules accept. Neither kind can be made from JSON. */
export type AnyFile = UploadedFile | File;

const NOT_A_FILE: RuleFailure = { variant: 'notFile' };

export const FILE_VARIANTS = {
  notFile: {
    en: '{field} must be an uploaded file.',
    id: '{field} harus berupa berkas yang diunggah.',
  },
};

function isFile(value: unknown): value is AnyFile {
  return isUploadedFile(value) || value instanceof File;
}

/** A test of a file's name or size. */
export function fileTest(test: (file: AnyFile) => Verdict, params?: Params): SyncTest {
  return { params, test: (value) => (isFile(value) ? test(value) : NOT_A_FILE) };
}

/** A test that reads from the file. */
export function contentTest(
  test: (file: AnyFile, environment: RuleEnvironment) => Promise<Verdict>,
  params?: Params,
): AsyncTest {
  return {
    async: true,
    params,
    test: (value, environment) => (isFile(value) ? test(value, environment) : NOT_A_FILE),
  };
}

/** Lets all rules share one answer for as long as the file's object lives. A fault is not kept. */
export function oncePerFile<Answer>(
  find: (file: AnyFile) => Promise<Answer>,
): (file: AnyFile) => Promise<Answer> {
  const answers = new WeakMap<AnyFile, Promise<Answer>>();
  return (file) => {
    let answer = answers.get(file);
    if (answer === undefined) {
      answer = find(file);
      answers.set(file, answer);
      answer.catch(() => answers.delete(file));
    }
    return answer;
  };
}
