export const free = { path: 'a.f90', family: 'gcc', flags: ['-fopenmp'] };
export const fixed = { ...free, path: 'a.f' };

export const freeForm = (...lines) => `subroutine work(a, b, c, n, s)
  integer :: n, i, j
  real :: a(n), b(n), c(n, n), s, t
${lines.map((line) => `  ${line}\n`).join('')}end subroutine
`;

export const fixedForm = (...lines) => `      SUBROUTINE WORK(A, C, N, S)
      REAL A(N), C(N, N), S
${lines.join('\n')}
      END
`;
