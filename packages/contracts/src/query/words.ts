/** The fixed words of a query. All are read in any letter case. */
export const QUERY_WORDS = {
  operator: [
    ...(['Eq', 'Neq', 'Gt', 'Gte', 'Lt', 'Lte', 'Contains', 'StartsWith', 'EndsWith'] as const),
    ...(['In', 'NotIn', 'Between', 'NotBetween', 'IsNull', 'IsNotNull', 'InSubQuery'] as const),
  ],
  logic: ['And', 'Or'],
  direction: ['Asc', 'Desc'],
  join: ['Inner', 'Left', 'Right', 'Cross'],
  aggregate: ['Count', 'Sum', 'Avg', 'Min', 'Max'],
  function: ['Add', 'Subtract', 'Multiply', 'Divide', 'Round', 'Concat', 'Upper', 'Lower'],
} as const;
