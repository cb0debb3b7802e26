import { describeFix } from '../support.js';
import { free } from './support.js';

const relax = (declarations) => `subroutine relax(t, s)
  ${declarations}
  do i = 1, size(t)
    t(i) = 0
  end do
end subroutine
`;

describeFix('contiguous', {
  edits: [
    [
      'adds the attribute',
      relax('real, dimension(:) :: t'),
      relax('real, dimension(:), contiguous :: t'),
      free,
    ],
    [
      'leaves the other names of a statement',
      relax('real :: t(:), s'),
      relax('real :: t(:), s\n  contiguous :: t'),
      free,
    ],
  ],
  refusals: [
    ['to an explicit shape', relax('real :: t(9)'), free],
    ['to an allocatable array', relax('real, allocatable :: t(:)'), free],
  ],
});
