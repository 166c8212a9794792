import { joinLocation } from '../../shared/location'
import type { Entry } from '../../shared/storage'
import type { Backend, Cancellable, Conditions } from './backend'
import { ContentFailure } from './content'
import { checkConditions, errorAt, notAFile } from './errors'
import { checkKey, isFolderKey, isUnsafeKey } from './keys'
import { withRetry, type RetryPolicy } from './retry'

/** One folder of a backend. It maps keys to the backend's and back, retries, and adds the location to errors. */
export class Scope {
  readonly backend: Backend
  readonly location: string
  readonly prefix: string
  readonly retry: RetryPolicy

  constructor(backend: Backend, location: string, prefix: string, retry: RetryPolicy) {
    this.backend = backend
    this.location = location
    this.prefix = prefix
    this.retry = retry
  }

  locationOf(key: string): string {
    return joinLocation(this.location, key)
  }

  address(key: string): string {
    return this.backend.address(this.resolve(key))
  }

  addresses(key: string): string[] {
    return this.backend.addresses?.(this.resolve(key)) ?? [this.address(key)]
  }

  /** The backend's own key. */
  resolve(key: string): string {
    try {
      checkKey(key)
      return this.prefix + key
    } catch (thrown) {
      throw errorAt(this.locationOf(key), thrown)
    }
  }

  fileKey(key: string): string {
    if (isFolderKey(key)) throw errorAt(this.locationOf(key), notAFile())
    return key
  }

  /** One of the backend's entries, as callers see it. */
  present(entry: Entry): Entry {
    const key = entry.key.slice(this.prefix.length)
    if (isUnsafeKey(key)) return { ...entry, key, kind: 'skipped', reason: 'its name holds "." or ".."' }
    return this.prefix === '' ? entry : { ...entry, key }
  }

  /** `work` is given the backend's own key. */
  async run<Result>(
    key: string,
    { signal }: Cancellable,
    work: (full: string) => Promise<Result>,
    policy: RetryPolicy = this.retry,
  ): Promise<Result> {
    const full = this.resolve(key)
    try {
      return await withRetry(policy, signal, () => work(full))
    } catch (thrown) {
      if (thrown instanceof ContentFailure && !signal?.aborted) throw thrown.cause
      throw errorAt(this.locationOf(key), thrown, signal)
    }
  }

  runOnFile<Result>(
    key: string,
    options: Cancellable,
    work: (full: string) => Promise<Result>,
    policy?: RetryPolicy,
  ): Promise<Result> {
    return this.run(this.fileKey(key), options, work, policy)
  }

  async statExactly(key: string, options: Cancellable): Promise<Entry | undefined> {
    const entry = await this.run(key, options, (full) => this.backend.stat(full, options))
    return entry && this.present(entry)
  }

  /** Stands in for a backend that cannot apply conditions itself. */
  async checkBeforeWrite(full: string, conditions: Conditions & Cancellable): Promise<void> {
    if (this.backend.features.conditionalWrites) return
    if (!conditions.ifAbsent && conditions.ifVersion === undefined) return
    checkConditions(await this.backend.stat(full, conditions), conditions)
  }
}
