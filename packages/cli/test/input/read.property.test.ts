import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../../test/support/property.js';
import { readEntries } from '../../src/input/read.js';
import { createSplitter } from '../../src/input/split.js';
import { FOLDER, save } from '../logs.js';

const STAMP = '2026-03-14T09:30:00.1Z';

function piecesOf(whole, size) {
  const count = Math.ceil(whole.length / size);
  return Array.from({ length: count }, (_, n) => whole.slice(n * size, (n + 1) * size));
}

const WRAPPERS = [
  (line) => [`${line}\n`],
  (line) => [`web-1  | ${line}\r\n`],
  (line, size) =>
    piecesOf(`${line}\n`, size).map(
      (log) =>
        `${JSON.stringify({ log, stream: 'stdout', time: STAMP }).replaceAll('<', '\\u003c')}\n`,
    ),
  (line, size) =>
    piecesOf(Buffer.from(line), size).flatMap((piece, n, all) => [
      `${STAMP} stdout ${n < all.length - 1 ? 'P' : 'F'} `,
      piece,
      '\n',
    ]),
];

describe('reading', () => {
  const word = fc.string({ unit: fc.constantFrom(...'abc}"<é.\\'), minLength: 1, maxLength: 8 });

  it('finds each line that holds a text, wherever a wrapper cut it', () => {
    const record = fc.tuple(word, fc.constantFrom(...WRAPPERS), fc.integer({ min: 1, max: 40 }));
    const inputs = [
      fc.array(record, { minLength: 1, maxLength: 20 }),
      fc.array(word, { maxLength: 12, size: 'max' }),
    ];
    return check(
      fc.asyncProperty(...inputs, async (records, others) => {
        const containing = [records.at(-1)[0], ...others];
        const parts = records.flatMap(([msg, wrap, size]) => wrap(JSON.stringify({ msg }), size));
        const file = join(
          FOLDER,
          save(Buffer.concat(parts.map((part) => Buffer.from(part))), 'property.log'),
        );
        const [all, found] = [[], []];
        await readEntries([file], {}, (entry) => all.push(entry));
        await readEntries([file], { containing }, (entry) => found.push(entry));
        const isWanted = ({ message }) => containing.some((text) => message.includes(text));
        expect(all.map(({ message }) => message)).to.eql(records.map(([msg]) => msg));
        expect(found.filter(isWanted)).to.eql(all.filter(isWanted));
      }),
    );
  });

  it('gives the same lines however the chunks fall', () =>
    check(
      fc.property(fc.array(word), fc.integer({ min: 1, max: 30 }), (words, size) => {
        const lines = [];
        const splitter = createSplitter({
          onBlock() {},
          onRecord: (bytes, start, end, number) =>
            (lines[number - 1] = bytes.toString('utf8', start, end)),
        });
        for (const chunk of piecesOf(Buffer.from(words.join('\r\n')), size)) {
          splitter.push(chunk);
          chunk.fill(0);
        }
        splitter.end();
        expect(lines).to.eql(words);
      }),
    ));
});
