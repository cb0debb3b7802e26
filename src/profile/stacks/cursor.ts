/** Reads DWARF's little-endian numbers in order. Reading past the end throws a RangeError. */
export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  unsigned(size: number): number {
    const start = this.skip(size);
    return size > 6
      ? Number(this.bytes.readBigUInt64LE(start))
      : this.bytes.readUIntLE(start, size);
  }

  signed(size: number): number {
    const start = this.skip(size);
    return size > 6 ? Number(this.bytes.readBigInt64LE(start)) : this.bytes.readIntLE(start, size);
  }

  /** A LEB128 number. */
  leb(isSigned = false): number {
    for (let value = 0, weight = 1; ;) {
      const byte = this.unsigned(1);
      value += (byte & 0x7f) * weight;
      weight *= 128;
      if (byte < 0x80) return isSigned && byte & 0x40 ? value - weight : value;
    }
  }

  /** A number in the form that the low bits of a DW_EH_PE code name. */
  encoded(code: number): number {
    const isSigned = (code & 8) !== 0;
    if ((code & 7) === 1) return this.leb(isSigned);
    const size = { 2: 2, 3: 4 }[code & 7] ?? 8;
    return isSigned ? this.signed(size) : this.unsigned(size);
  }

  text(): string {
    const start = this.skip(Math.max(0, this.bytes.indexOf(0, this.at) - this.at) + 1);
    return this.bytes.toString('latin1', start, this.at - 1);
  }

  /** Gives the position before the step. */
  skip(size: number): number {
    return (this.at += size) - size;
  }
}
