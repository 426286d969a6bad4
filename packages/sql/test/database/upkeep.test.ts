import { expect } from 'chai';
import { folderFaults } from '../../../../soak/checks/process.js';
import { churn } from '../../../../soak/folder.js';
import { emptyDataDir } from '../../../../test/support/database.js';

describe("PGlite's folder", function () {
  this.timeout(180_000);

  it('levels off while the same amount of data is rewritten', async () => {
    const sizes = await churn(await emptyDataDir(), 200);
    expect(folderFaults(sizes)).to.eql([]);
    expect(folderFaults({ ...sizes, second: sizes.first + sizes.written })).to.have.length(1);
  });
});
