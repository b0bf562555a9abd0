import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/bin/', '**/obj/', '**/dist/', '**/.data/', 'artifacts/', 'tests/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error', 'no-eval': 'error', 'no-implied-eval': 'error' } },
  { files: ['src/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.{js,mjs}'], ignores: ['src/**', 'samples/*/web/**'], languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], languageOptions: { globals: globals.node } },
  {
    files: ['samples/*/web/*.{js,jsx}'],
    languageOptions: {
      // The bundler fills in process.env.
      globals: { ...globals.browser, SSOClient: 'readonly', process: 'readonly' },
      parserOptions: { ecmaFeatures: { jsx: true } },
    },
  },
];
