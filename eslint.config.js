import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports go one way: a layer may import only the layers after it.
const LAYERS = ['invokers', 'admin', 'clients', 'core', 'db'];

export default defineConfig(
  { ignores: ['dist/', '.test-build/', '**/node_modules/', 'offpeak-demo/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: LAYERS.map((layer) => `${layer}/**/*.ts`),
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  LAYERS.map((layer) => ({
    files: [`${layer}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [...upwards(layer), ...(layer === 'clients' ? [privateCore] : [])] },
      ],
    },
  })),
);
