import assert from 'node:assert/strict';
import { readGrammar, tokenizer } from './tokenize.js';

describe("the grammar of a loop's assembly", () => {
  const grammar = readGrammar('syntaxes/assembly.tmLanguage.json');
  const kindsIn = async (line) => {
    const [tokens] = await tokenizer([grammar])(grammar.scopeName, [line]);
    return tokens.flatMap(({ text, scopes: [, scope] }) =>
      scope ? `${text} ${scope.split('.').at(-2)}` : [],
    );
  };

  it('tells vector instructions from scalar ones, with and without addresses', async () => {
    assert.deepEqual(await kindsIn('    add0  ◆ vmulpd      0x20(%rsi), %ymm1   ; a.c:2'), [
      'add0 address',
      '◆ vmulpd vector',
      '0x20 numeric',
      '%rsi register',
      '%ymm1 register',
      '; a.c:2 line',
    ]);
    assert.deepEqual(await kindsIn('      fadd        d0, d1'), [
      'fadd scalar',
      'd0 register',
      'd1 register',
    ]);
    assert.deepEqual(await kindsIn('    10a0    b.ne        .L1'), [
      '10a0 address',
      'b.ne scalar',
      '.L1 label',
    ]);
  });

  it('leaves a source line whole', async () => {
    assert.deepEqual(await kindsIn('    ; 6  x0 %= 2;'), ['; 6  x0 %= 2; line']);
  });
});
