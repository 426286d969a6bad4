import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** A package imports only from lower floors, and only by package name. */
const FLOORS = [
  ['shared', 'redact', 'rules', 'result'],
  ['context'],
  ['request'],
  ['enrich', 'logging', 'scope', 'culture', 'errors'],
  ['validate', 'otel', 'jobs'],
  ['contracts', 'openapi'],
  ['sql', 'preset', 'cli'],
];
const WITHOUT_KOA = ['redact', 'rules', 'result'];

function floorRules(name, floor) {
  const patterns = [
    {
      regex: `^(koa-lantern|@koa-lantern/(${FLOORS.slice(floor).flat().join('|')}))(/|$)`,
      message: `${name} is on floor ${floor + 1} and may import only from lower floors.`,
    },
    {
      regex: '^\\.\\./(.*/)?(src|dist|node_modules)/',
      message: 'Import another package by its name.',
    },
  ];
  if (WITHOUT_KOA.includes(name)) {
    patterns.push({ regex: '^(koa$|@koa/)', message: `${name} must work without Koa.` });
  }
  return {
    files: [`packages/${name}/src/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['**/dist/', 'coverage/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['packages/*/src/**/*.ts', 'packages/cli/page/src/*.{ts,tsx}', 'examples/*/src/**/*.ts'],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unnecessary-type-assertion': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  {
    // These files exist to call `require`. Their functions give the types of what they load.
    files: ['**/*.{cts,cjs}'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  FLOORS.flatMap((names, floor) => names.map((name) => floorRules(name, floor))),
);
