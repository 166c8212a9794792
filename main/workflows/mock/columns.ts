// Numbers for a million exchanges. They are kept outside the heap, which would take several times the room.

const CHUNK = 1 << 14

/** A list of numbers that grows without being copied. */
export class Column {
  length = 0
  readonly #chunks: Float64Array[] = []

  push(value: number): void {
    if (this.length % CHUNK === 0) this.#chunks.push(new Float64Array(CHUNK))
    this.#chunks.at(-1)![this.length++ % CHUNK] = value
  }

  at(index: number): number {
    return this.#chunks[Math.floor(index / CHUNK)]![index % CHUNK]!
  }
}

/** Short texts, end to end. `textAt` is asked twice for each, so that none need be held. */
export class Texts {
  readonly #starts: Uint32Array
  readonly #bytes: Buffer

  constructor(count: number, textAt: (index: number) => string) {
    const starts = (this.#starts = new Uint32Array(count + 1))
    for (let index = 0; index < count; index++)
      starts[index + 1] = starts[index]! + Buffer.byteLength(textAt(index))
    this.#bytes = Buffer.allocUnsafe(starts[count]!)
    for (let index = 0; index < count; index++)
      if (starts[index + 1]! > starts[index]!) this.#bytes.write(textAt(index), starts[index]!)
  }

  at(index: number): string {
    return this.#bytes.toString('utf8', this.#starts[index], this.#starts[index + 1])
  }
}

/** The indexes below `count`, by their numbers, and in order where those are equal. */
export function sortedBy(count: number, numberAt: (index: number) => number): Uint32Array {
  return new Uint32Array(count)
    .map((_zero, index) => index)
    .sort((a, b) => numberAt(a) - numberAt(b) || a - b)
}

/** Finds the indexes that have a whole number. */
export class Groups {
  readonly #sorted: Uint32Array

  constructor(
    count: number,
    private readonly numberAt: (index: number) => number,
  ) {
    this.#sorted = sortedBy(count, numberAt)
  }

  of(number: number): Uint32Array {
    return this.#sorted.subarray(this.#firstFrom(number), this.#firstFrom(number + 1))
  }

  /** Each index with the next of its group. */
  *neighbours(): Generator<[number, number]> {
    for (let at = 1; at < this.#sorted.length; at++) {
      const [one, other] = [this.#sorted[at - 1]!, this.#sorted[at]!]
      if (this.numberAt(one) === this.numberAt(other)) yield [one, other]
    }
  }

  #firstFrom(number: number): number {
    let [low, high] = [0, this.#sorted.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.numberAt(this.#sorted[middle]!) < number) low = middle + 1
      else high = middle
    }
    return low
  }
}
