import { describeFix } from './support.js';

const dim = (type, index) => `void dim(short *img, ${type} pitch, int y, int w) {
  for (int x = 0; x < w; x++)
    img[${index}] >>= 1;
}
`;

describeFix('wide-index', {
  edits: [
    [
      'widens the unsigned operand',
      dim('unsigned', 'y * pitch + x'),
      dim('unsigned', 'y * (long)pitch + x'),
    ],
  ],
  refusals: [
    ['to a signed index', dim('int', 'y * pitch + x')],
    ['to an index that is meant to wrap', dim('unsigned', '(pitch + x) % 8')],
  ],
});
