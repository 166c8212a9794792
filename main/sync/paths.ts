import { parentKey } from '../storage/keys'

/** Every name that starts with this is Wharf's own, and is never synced. */
export const OWN_PREFIX = '.wharf'

const NOT_ASCII = /[^ -~]/

/** A key is a side's own spelling of a name. A path is the spelling by which the two sides are matched. */
export function pathOfKey(key: string): string {
  return NOT_ASCII.test(key) ? key.normalize('NFC') : key
}

export function isOwnKey(key: string): boolean {
  return key.includes(OWN_PREFIX) && (key.startsWith(OWN_PREFIX) || key.includes(`/${OWN_PREFIX}`))
}

/** Adds every folder above `path`, bar the root. */
export function addFoldersAbove(folders: Set<string>, path: string): void {
  for (let folder = parentKey(path); folder !== '' && !folders.has(folder); folder = parentKey(folder)) {
    folders.add(folder)
  }
}

/** A set of paths, each of which covers the file of that name, or the folder and everything in it. */
export class Subtrees {
  readonly #names = new Set<string>()

  constructor(paths: Iterable<string> = []) {
    for (const path of paths) this.add(path)
  }

  add(path: string): void {
    this.#names.add(path.endsWith('/') ? path.slice(0, -1) : path)
  }

  /** The member that equals or contains `path`. */
  holderOf(path: string): string | undefined {
    if (this.#names.size === 0) return undefined
    for (let end = path.length; end > 0; end = path.lastIndexOf('/', end - 1)) {
      if (this.#names.has(path.slice(0, end))) return path.slice(0, end)
    }
    return undefined
  }

  covers(path: string): boolean {
    return this.holderOf(path) !== undefined
  }
}
