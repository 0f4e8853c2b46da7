import { inflateSync } from 'node:zlib';
import { readAt, readChunkMap } from './chunk-map.ts';

/** A dataset of little-endian floats, compressed with gzip and perhaps shuffled first. */
export interface Packing {
  headerAddress: number;
  chunkShape: number[];
  valueBytes: 4 | 8;
  shuffled: boolean;
}

/** Gives a whole chunk by the indices of its first element, or undefined if the library must read it. */
export type ChunkReader = (first: number[]) => Float32Array | Float64Array | undefined;

function unshuffled(bytes: Uint8Array, valueBytes: number): Uint8Array {
  const [values, count] = [new Uint8Array(bytes.length), bytes.length / valueBytes];
  for (let byte = 0; byte < valueBytes; byte++)
    for (let index = 0; index < count; index++) values[index * valueBytes + byte] = bytes[byte * count + index];
  return values;
}

export function chunkReader(
  descriptor: number,
  { headerAddress, chunkShape, valueBytes, shuffled }: Packing,
): ChunkReader | undefined {
  const chunks = readChunkMap(descriptor, headerAddress, chunkShape.length);
  const count = chunkShape.reduce((product, length) => product * length, 1);
  const size = count * valueBytes;
  const compressed = Buffer.allocUnsafe(2 * size + 1024);
  return (
    chunks &&
    ((first) => {
      const chunk = chunks.get(first.join());
      if (chunk === undefined || chunk.bytes > compressed.length) return undefined;
      try {
        // One buffer larger than the result spares a copy. Inflating checks the stream's checksum.
        const inflated = inflateSync(readAt(descriptor, chunk.address, chunk.bytes, compressed), {
          chunkSize: Math.max(size + 64, 16_384),
          maxOutputLength: size,
        });
        if (inflated.length !== size) return undefined;
        const { buffer, byteOffset } = shuffled ? unshuffled(inflated, valueBytes) : inflated;
        return valueBytes === 4
          ? new Float32Array(buffer, byteOffset, count)
          : new Float64Array(buffer, byteOffset, count);
      } catch {
        return undefined;
      }
    })
  );
}
