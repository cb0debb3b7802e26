/** Three decimals as in LLNL's FAROS: more where those would hide a small value, none on a large one. */
export function formatValue(value: number): string {
  const size = Math.abs(value);
  if (size >= 10_000) return value.toFixed(0);
  return value === 0 || size >= 0.1 ? value.toFixed(3) : value.toPrecision(3);
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}
