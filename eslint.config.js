import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of src/. Each may import only those before it, so data flows one way. */
const layers = [
  'support',
  'timing',
  'process',
  'source',
  'remarks',
  'findings',
  'toolchain',
  'harness',
  'profile',
  'assembly',
  'fixes',
  'studies',
  'reports',
  'opt-viewer',
  'webview',
  'ide',
  'cli',
  'editor',
];

/** The webview runs in a browser, and the editor starts the command instead of importing it. */
const alsoForbidden = {
  webview: layers.filter((other) => !['support', 'timing', 'webview'].includes(other)),
  editor: ['cli'],
};

const inputAndOutput = ['node:fs', 'node:fs/promises', 'node:child_process', 'execa'].map(
  (name) => ({ name, message: 'src/reports only renders.' }),
);

const importDirection = layers.map((folder, index) => ({
  files: [`src/${folder}/**/*.ts`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        paths: [
          ...(folder === 'editor' ? [] : [{ name: 'vscode', message: 'Only src/editor may.' }]),
          ...(folder === 'reports' ? inputAndOutput : []),
        ],
        patterns: [...new Set([...layers.slice(index + 1), ...(alsoForbidden[folder] ?? [])])].map(
          (other) => ({
            regex: `^(\\.\\./)+${other}/`,
            message: `src/${folder} may not import src/${other}.`,
          }),
        ),
      },
    ],
  },
}));

export default tseslint.config(
  { ignores: ['dist/', '.cache/', '.vscode-test/', 'examples/', 'test/fixtures/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { ignoreRestSiblings: true, varsIgnorePattern: '^_$' },
      ],
    },
  },
  {
    files: ['test/**', 'scripts/**'],
    languageOptions: { globals: { ...globals.mocha, ...globals.browser } },
  },
  { files: ['media/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { ignoreRestSiblings: true, varsIgnorePattern: '^_$' },
      ],
    },
  },
  importDirection,
);
