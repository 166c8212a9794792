/** The indexes of a list of numbers, by number. They are sorted and searched, since a map of lists would take ten times the room. */
export class Groups {
  readonly #sorted: Uint32Array

  constructor(private readonly numbers: readonly number[]) {
    this.#sorted = Uint32Array.from(numbers.keys()).sort((a, b) => numbers[a]! - numbers[b]! || a - b)
  }

  of(number: number): number[] {
    return Array.from(this.#sorted.subarray(this.#firstFrom(number), this.#firstFrom(number + 1)))
  }

  *neighbours(): Generator<[number, number]> {
    for (let at = 1; at < this.#sorted.length; at++) {
      const [one, other] = [this.#sorted[at - 1]!, this.#sorted[at]!]
      if (this.numbers[one] === this.numbers[other]) yield [one, other]
    }
  }

  #firstFrom(number: number): number {
    let [low, high] = [0, this.#sorted.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.numbers[this.#sorted[middle]!]! < number) low = middle + 1
      else high = middle
    }
    return low
  }
}
