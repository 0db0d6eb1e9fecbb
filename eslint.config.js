import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['build*/'] },
  js.configs.recommended,
  { rules: { eqeqeq: ['error', 'smart'], 'no-var': 'error', 'prefer-const': 'error' } },
  { ignores: ['http/console/**'], languageOptions: { globals: globals.nodeBuiltin } },
  // The console's tests hand functions to the browser.
  { files: ['http/console/**', 'tests/console/**'], languageOptions: { globals: globals.browser } },
];
