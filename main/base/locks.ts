/** One mutex for each name, granted first come, first served. */
export class Locks {
  readonly #lastInLine = new Map<string, Promise<void>>()

  /** Gives the function that unlocks. */
  async acquire(name: string): Promise<() => void> {
    const ahead = this.#lastInLine.get(name)
    let unlock!: () => void
    const unlocked = new Promise<void>((resolve) => (unlock = resolve))
    this.#lastInLine.set(name, unlocked)
    await ahead
    return () => {
      if (this.#lastInLine.get(name) === unlocked) this.#lastInLine.delete(name)
      unlock()
    }
  }

  async holding<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const unlock = await this.acquire(name)
    try {
      return await work()
    } finally {
      unlock()
    }
  }
}
