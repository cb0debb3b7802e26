/** A source whose function has these lines. Its arrays are its own, so they cannot overlap. */
export const inFunction = (lines, parameters = 'int n') =>
  `float a[99], b[99], c[99], m[99][99], w[99][99];
void f(${parameters}) {
${lines.replace(/^\n|\n *$/g, '')}
}
`;

/** `inFunction`, for one loop from 1 to `n` with these statements. */
export const inLoop = (statements, parameters) =>
  inFunction(
    ['  for (int i = 1; i < n; i++) {', ...statements.map((each) => `    ${each}`), '  }'].join(
      '\n',
    ),
    parameters,
  );
