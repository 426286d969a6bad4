import { createValidator } from '@koa-lantern/validate';
import { expect } from 'chai';
import Type from 'typebox';
import { querySchema } from '../../src/query/index.js';

const validator = createValidator(Type.Object({ data: querySchema }));

function faults(data) {
  const result = validator.validateSync({ data });
  return result.ok ? [] : result.error.errors.map(({ field, code }) => `${field} ${code}`);
}

describe('querySchema', () => {
  it('admits every part, with words in any letter case and null for absent', () => {
    const filters = [{ logic: 'OR', filters: [{ field: 'a', operator: 'isNULL' }] }];
    const upper = { function: 'upper', args: [{ field: 'a' }] };
    const expression = { case: [{ when: filters, then: upper }], else: { value: null } };
    const query = {
      filters,
      search: null,
      sort: [{ field: 'a', direction: 'DESC' }],
      pagination: { cursor: null, page_size: 5 },
      select: ['a', { as: 'b', expression }],
      joins: [{ relation: 'r', type: 'left' }],
      includes: [{ relation: 'r', limit: 2, includes: [{ relation: 's' }] }],
      group_by: ['a'],
      aggregates: [{ function: 'count', as: 'n' }],
    };
    expect(faults(query)).to.eql([]);
    expect(faults({ queries: { one: query } })).to.eql([]);
  });

  it('names the place of a fault', () => {
    const inner = { field: 'a', operator: 'Like' };
    expect(faults({ filters: [{ logic: 'And', filters: [inner] }] })).to.eql([
      'data.filters[0].filters[0].operator VAL-GEN-006',
    ]);
    expect(faults({ pagination: { pageSize: 1 } })).to.eql([
      'data.pagination.pageSize VAL-GEN-015',
    ]);
  });

  it('refuses endless nesting', () => {
    let filters = [];
    for (let depth = 0; depth < 50_000; depth++) filters = [{ logic: 'And', filters }];
    expect(faults({ filters })).to.have.length(1);
  });
});
