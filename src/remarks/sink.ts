import type { Chunks } from './bytes.js';
import type { Remark } from './model.js';

/** Where a format's reader puts what it finds. */
export interface Sink {
  remark: (remark: Remark) => void;
  /** A fault that costs one record. `offset` counts the bytes of text before that record. */
  problem: (message: string, offset?: number) => void;
  /** Lets the caller pass results on, or cancel, while no more bytes are being read. */
  pause: () => Promise<void>;
}

/** Throws a `UserError` for a fault that ends the file. `path` tells the file's size. */
export type Reader = (chunks: Chunks, sink: Sink, path: string) => Promise<void>;
