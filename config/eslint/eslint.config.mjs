import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {
    rules: {
      'eqeqeq': 'error',
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  {
    files: ['gearsloth-admin/**/*.js'],
    languageOptions: {globals: globals.browser},
    rules: {
      // A task's text must never become markup.
      'no-restricted-properties': ['error', {property: 'innerHTML'}, {property: 'outerHTML'}, {property: 'insertAdjacentHTML'}],
    },
  },
  {
    files: ['gearsloth-bench/**/*.mjs'],
    languageOptions: {globals: globals.node},
  },
];
