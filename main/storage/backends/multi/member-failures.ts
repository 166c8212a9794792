import { toWharfError, WharfError } from '../../../../shared/errors'
import { plural } from '../../../../shared/format'
import type { Storage } from '../../storage'

export type WriteMode = 'all' | 'quorum' | 'best-effort'

/** Too few members succeeded. It is the `cause` of the error that names the location. */
export class MultiError extends WharfError {
  readonly failures: readonly WharfError[]

  constructor(failures: readonly WharfError[], memberCount: number, outcome?: string) {
    const causes = failures.map(({ message }) => message).join('; ')
    const message = `${failures.length} of ${plural(memberCount, 'location')} failed: ${causes}`
    super(failures[0]!.kind, outcome ? `${message}. ${outcome}` : message, { retryable: false })
    this.failures = failures
  }
}

/** Keeps count of which members have failed during one operation. */
export class MemberFailures {
  readonly failures = new Map<Storage, WharfError>()
  readonly #members: readonly Storage[]
  readonly #needed: number

  constructor(members: readonly Storage[], mode: WriteMode) {
    this.#members = members
    this.#needed = { all: members.length, quorum: Math.floor(members.length / 2) + 1, 'best-effort': 1 }[mode]
  }

  get isLost(): boolean {
    return this.#members.length - this.failures.size < this.#needed
  }

  get standing(): Storage[] {
    return this.#members.filter((member) => !this.failures.has(member))
  }

  fail(member: Storage, thrown: unknown): void {
    this.failures.set(member, toWharfError(thrown))
  }

  /** Runs `work` on every member that has not failed yet, all at once. */
  async onEach(work: (member: Storage) => Promise<unknown>): Promise<void> {
    await Promise.all(
      this.standing.map((member) => work(member).catch((thrown) => this.fail(member, thrown))),
    )
  }

  /** `outcome` tells what the failure leaves behind. */
  throwIfLost(outcome?: string): void {
    if (!this.isLost) return
    const failures = this.#members.flatMap((member) => this.failures.get(member) ?? [])
    throw new MultiError(failures, this.#members.length, outcome)
  }
}
