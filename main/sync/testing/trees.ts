import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { WharfError } from '../../../shared/errors'
import type { Backend } from '../../storage/backend'
import { LocalBackend } from '../../storage/backends/local/local-backend'
import { NO_RETRY } from '../../storage/retry'
import { Storage } from '../../storage/storage'
import { tempFolder } from '../../testing/temp'
import type { RunOptions } from '../options'
import { isOwnKey } from '../paths'
import { runSync } from '../run'
import { listKeptFiles, placeOfKept } from '../trash/restore'

export type Files = Record<string, string>

/** Seconds since 1970, long enough ago for a file to count as settled. */
export const LONG_AGO = 1_700_000_000

/** A local folder, changed as a user would change it. */
export class Tree {
  readonly root: string

  constructor(files: Files = {}, root: string = tempFolder()) {
    this.root = root
    fs.mkdirSync(root, { recursive: true })
    this.write(files, LONG_AGO)
  }

  path(name: string) {
    return join(this.root, name)
  }

  write(files: Files, seconds?: number) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true })
      fs.writeFileSync(this.path(name), content)
      if (seconds !== undefined) fs.utimesSync(this.path(name), seconds, seconds)
    }
  }

  remove(...names: string[]) {
    for (const name of names) fs.rmSync(this.path(name), { recursive: true })
  }

  rename(from: string, to: string) {
    fs.mkdirSync(dirname(this.path(to)), { recursive: true })
    fs.renameSync(this.path(from), this.path(to))
  }

  has(name: string) {
    return fs.existsSync(this.path(name))
  }

  /** Without Wharf's own. */
  files(): Files {
    const names = fs.readdirSync(this.root, { recursive: true, encoding: 'utf8' })
    const files = names.filter((name) => !isOwnKey(name) && fs.lstatSync(this.path(name)).isFile())
    return Object.fromEntries(files.map((name) => [name, fs.readFileSync(this.path(name), 'utf8')]))
  }

  kept() {
    return keptIn(this.storage())
  }

  storage(intercept?: Interceptor) {
    return intercepted(new LocalBackend(this.root), intercept)
  }
}

/** Two folders with a data folder of their own. */
export function pair(left: Files = {}, right: Files = {}) {
  const [a, b, home] = [new Tree(left), new Tree(right), tempFolder()]
  const run = (options: Partial<RunOptions> = {}, sides: { left?: Storage; right?: Storage } = {}) =>
    runSync(sides.left ?? a.root, sides.right ?? b.root, { mode: 'two-way', home, ...options })
  return { a, b, home, run }
}

/** Two folders that a two-way run has brought into agreement. */
export async function syncedPair(files: Files) {
  const made = pair(files)
  await made.run()
  return made
}

/** A local folder as if it were reached through another host name or mount. */
export function underAlias(root: string): Storage {
  const alias = new LocalBackend(root)
  alias.address = (key) => `elsewhere://${key}`
  return new Storage(alias)
}

export function numbered(count: number, content: string = 'file', folder: string = ''): Files {
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`${folder}${index}.txt`, `${content} ${index}`]),
  )
}

export async function filesIn(storage: Storage): Promise<Files> {
  const files: Files = {}
  for await (const { key, kind } of storage.entries({ recursive: true })) {
    if (kind === 'file' && !isOwnKey(key)) files[key] = String(await storage.readBytes(key))
  }
  return files
}

/** What can be restored, as `key: content`. */
export async function keptIn(storage: Storage): Promise<string[]> {
  const kept = []
  for (const { runId, key } of await listKeptFiles(storage)) {
    kept.push(`${key}: ${await storage.readBytes(await placeOfKept(storage, { runId, key }))}`)
  }
  return kept.sort()
}

/** Called before and after each call of a backend, and around each batch of a listing. It may throw. */
export type Interceptor = (call: {
  method: string
  key: string
  when: 'before' | 'after'
}) => void | Promise<void>

const ASYNC_METHODS = new Set([
  'stat',
  'read',
  'write',
  'remove',
  'mkdir',
  'rmdir',
  'copy',
  'move',
  'hash',
  'flush',
])

export function intercepted(backend: Backend, intercept: Interceptor = () => {}): Storage {
  async function* list(options: Parameters<Backend['list']>[0]) {
    await intercept({ method: 'list', key: options.prefix, when: 'before' })
    for await (const batch of backend.list(options)) {
      yield batch.slice(0, 1)
      await intercept({ method: 'list', key: options.prefix, when: 'after' })
      yield batch.slice(1)
    }
  }
  const proxy = new Proxy(backend, {
    get(target, method: string) {
      const value = Reflect.get(target, method)
      if (method === 'list') return list
      // Bulk operations would get past the interceptor.
      if (method === 'bulk') return undefined
      if (typeof value !== 'function') return value
      if (!ASYNC_METHODS.has(method)) return value.bind(target)
      return async (...args: unknown[]) => {
        const key = args.find((arg) => typeof arg === 'string') ?? ''
        await intercept({ method, key, when: 'before' })
        const result = await value.apply(target, args)
        await intercept({ method, key, when: 'after' })
        return result
      }
    },
  })
  return new Storage(proxy, { retry: NO_RETRY })
}

/** Runs `effect` before the calls of `method` on `key`. */
export function before(method: string, key: string, effect: () => void | Promise<void>): Interceptor {
  return (call) =>
    call.when === 'before' && call.method === method && call.key === key ? effect() : undefined
}

export function deny(): never {
  throw new WharfError('denied', 'permission denied')
}
