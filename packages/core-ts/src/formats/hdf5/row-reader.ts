import type { ChunkReader } from './chunk-reader.ts';
import type { Hdf5File, Range } from './hdf5-file.ts';

/** No more than this many values are read at once, unless one row has more. */
const LARGEST_SLAB = 1 << 22;

/** Reads a dataset by its last dimension, keeping the rows that were stored in the same chunks. */
export class RowReader {
  readonly #file: Hdf5File;
  readonly #name: string;
  readonly #shape: number[];
  /** How far a slab reaches along each dimension but the last. */
  readonly #slabShape: number[];
  /** Set if a slab is exactly a chunk. */
  readonly #chunks: ChunkReader | undefined;
  #slab: { key: string; values: Float32Array | Float64Array; lengths: number[] } | undefined;

  constructor(file: Hdf5File, name: string) {
    this.#file = file;
    this.#name = name;
    this.#shape = file.shape(name) ?? [];
    this.#slabShape = (file.chunkShape(name) ?? this.#shape.map(() => 1)).slice(0, -1);
    let size = this.#shape[this.#shape.length - 1];
    for (let axis = this.#slabShape.length - 1; axis >= 0; axis--) {
      this.#slabShape[axis] = Math.max(1, Math.min(this.#slabShape[axis], Math.floor(LARGEST_SLAB / size)));
      size *= this.#slabShape[axis];
    }
    const isChunk = file.chunkShape(name)?.join() === [...this.#slabShape, this.#shape.at(-1)].join();
    this.#chunks = isChunk ? file.chunkReader(name) : undefined;
  }

  /** `place` has an index for each dimension but the last. The row is valid until the next read. */
  read(place: number[]): Float32Array | Float64Array {
    const length = this.#shape[place.length];
    const box = place.map((index, axis): Range => {
      const first = index - (index % this.#slabShape[axis]);
      return [first, Math.max(Math.min(first + this.#slabShape[axis], this.#shape[axis]), index + 1)];
    });
    const key = box.join();
    if (this.#slab?.key !== key) {
      // A read that fails may leave the kept slab half overwritten.
      this.#slab = undefined;
      const chunk = place.every((index, axis) => index < this.#shape[axis])
        ? this.#chunks?.([...box.map(([first]) => first), 0])
        : undefined;
      const lengths = chunk ? this.#slabShape : box.map(([first, end]) => end - first);
      this.#slab = { key, lengths, values: chunk ?? this.#file.numbers(this.#name, [...box, [0, length]]) };
    }
    const { lengths } = this.#slab;
    const row = box.reduce((offset, [first], axis) => offset * lengths[axis] + place[axis] - first, 0);
    return this.#slab.values.subarray(row * length, (row + 1) * length);
  }
}
