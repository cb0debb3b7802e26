import { describeFix } from './support.js';

const cpp = { path: 'a.cpp' };
const method = (body) => `struct Image {
  std::vector<char> px;
  std::deque<char> queue;
  int gain;
  void brighten() {
${body}
  }
};
`;
const grid = (body) => `struct grid { float *cells; int n; };
void clear(struct grid *g, int rows) {
${body}
}
`;

describeFix('local-copies', {
  edits: [
    [
      "copies a vector's size and data, and a member",
      method('    for (size_t i = 0; i < px.size(); ++i) px[i] += gain;'),
      method(`    const auto px_size = px.size();
    auto *const px_data = px.data();
    const auto local_gain = gain;
    for (size_t i = 0; i < px_size; ++i) px_data[i] += local_gain;`),
      cpp,
    ],
    [
      "spells C's types, and adds the braces that an outer loop lacks",
      grid(`  for (int r = 0; r < rows; r++)
    for (int i = 0; i < g->n; i++) g->cells[i] = 0;`),
      grid(`  for (int r = 0; r < rows; r++) {
    const int g_n = g->n;
    float *const g_cells = g->cells;
    for (int i = 0; i < g_n; i++) g_cells[i] = 0;
  }`),
    ],
    [
      'gives each thread the copies',
      grid('  #pragma omp parallel for\n  for (int i = 0; i < rows; i++) g->cells[i] = 0;'),
      grid(`  float *const g_cells = g->cells;
  #pragma omp parallel for firstprivate(g_cells)
  for (int i = 0; i < rows; i++) g_cells[i] = 0;`),
      { flags: ['-fopenmp'] },
    ],
  ],
  refusals: [
    [
      'to the parameters of K&R C',
      'void clear(w, n)\nfloat *w;\nint n;\n{\n  int i;\n  for (i = 0; i < n; i++) w[i] = 0;\n}\n',
    ],
    ['to a container with gaps', method('    for (int i = 0; i < 9; ++i) queue[i] = 0;'), cpp],
    ['to a vector that grows', method('    for (int i = 0; i < 9; ++i) px.push_back(px[i]);'), cpp],
    ['to what the loop assigns', grid('  for (int i = 0; i < rows; i++) g->n += i;')],
    [
      'to a pointer that is tested first',
      grid('  for (int i = 0; i < rows; i++) if (g) g->cells[i] = 0;'),
    ],
  ],
});
