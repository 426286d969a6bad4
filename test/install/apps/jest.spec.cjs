/* global test */
const { writeFileSync } = require('node:fs');
const useAll = require('./lazy-parts.cjs');

test('the app answers', async () => {
  const lines = [];
  await useAll({ write: (line) => lines.push(JSON.parse(line)) });
  await new Promise((resolve) => setImmediate(resolve));
  writeFileSync('lines.json', JSON.stringify(lines));
});
