import assert from 'node:assert/strict';
import fc from 'fast-check';
import { scannedLoops } from '../../src/source/loops/scanner.js';
import { syntaxLoops } from '../../src/source/loops/syntax.js';

const gap = fc.constantFrom(' ', '\n', '\n\t ');
const joined = (...parts) =>
  fc
    .tuple(gap, ...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map(([between, ...texts]) => texts.join(between));

const header = fc.constantFrom(
  'for (int i = 0; i < n; i++)',
  'for (;;)',
  'for (auto &x : xs)',
  'while (f(a[0], ")"))',
);
const simple = fc.constantFrom(
  ';',
  'a[i] = (b[i] + 1) * 2;',
  'puts("for (;;) { \\" }");',
  "c = '}';",
  "n = 1'000'000;",
  'format = double_it(done);',
  'return g(x);',
);
const { statement } = fc.letrec((tie) => ({
  block: fc.array(tie('statement'), { maxLength: 3 }).map((all) => `{ ${all.join('\n')} }`),
  statement: fc.oneof(
    { maxDepth: 5 },
    simple,
    tie('block'),
    joined(header, tie('statement')),
    joined(header, tie('block')),
    joined('do', tie('statement'), 'while (n--);'),
    joined('if (n)', tie('statement')),
    joined('if (n)', tie('statement'), 'else', tie('statement')),
    joined('switch (n) { case 1:', tie('statement'), '}'),
    joined('run([&](int k)', tie('block'), ');'),
  ),
}));
const definition = fc.oneof(
  ...[
    ['void f(int n) {', '}'],
    ['static inline const double *grid::at(int n) const noexcept {', '}'],
    ['template <class T, int N = 2> auto g(T n) -> T {', '}'],
    ['namespace a { struct B : C { public: B(int n) : x(n), y(0) {', '} }; }'],
    ['struct D { void operator()(int n) const {', '} };'],
    ['extern "C" { __attribute__((hot)) int h(int n) {', '} }'],
  ].map(([before, after]) => joined(before, statement, statement, after)),
);

describe('the scanner for loops of C and C++', () => {
  it('finds the loops that the grammar finds', async () => {
    const sources = fc.sample(fc.array(definition, { minLength: 1, maxLength: 3 }), {
      seed: 7,
      numRuns: 200,
    });
    let loops = 0;
    for (const code of sources.map((parts) => parts.join('\n'))) {
      const scanned = scannedLoops(code);
      assert.deepEqual(scanned, await syntaxLoops('cpp', code), code);
      loops += scanned.length;
    }
    assert.ok(loops > 500, `${loops} loops`);
  });

  const doubtful = {
    'a macro that heads a loop': 'void f() { for (;;) FOR_EACH(x, xs) g(x); }',
    'a macro that heads a block': 'void f() { for (;;) FOR_EACH(x, xs) { g(x); } }',
    'a macro that heads a function': 'TEST(a, b) { for (;;) g(); }',
    'a raw string': 'void f() { g(R"(})"); for (;;) g(); }',
    'a lone quote': "void f() { for (;;) g('); }",
    'brackets that do not match': 'void f() { if (a) { if (b) { for (;;) g(); } }',
    'a lambda outside a function': 'auto f = [](int n) { while (n--) g(); };',
    'a try block as a body': 'void f() { for (;;) try { g(); } catch (...) {} }',
  };
  for (const [what, code] of Object.entries(doubtful)) {
    it(`leaves ${what} to the grammar`, () => assert.equal(scannedLoops(code), undefined));
  }
});
