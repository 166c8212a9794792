import { posix } from 'node:path'
import { joinLocation, parseLocation, splitLocation } from '../../../shared/location'
import { percentDecoded } from '../document/references'

export function isWebAddress(location: string): boolean {
  return /^https?:\/\//i.test(location)
}

/**
 * The location of the file that `address` names, seen from the file at `base`. A description is untrusted,
 * so it can name only web addresses and files relative to itself: for others, this gives `undefined`.
 */
export function resolveAddress(base: string, address: string): string | undefined {
  if (isWebAddress(base) || isWebAddress(address)) {
    const url = isWebAddress(address) ? address : absoluteUrl(address, base)
    return isWebAddress(url) ? url : undefined
  }
  const relative = percentDecoded(address).replaceAll('\\', '/')
  if (/^(?:[a-z][a-z\d+.-]*:|\/)/i.test(relative)) return undefined
  let folder = splitLocation(base).parent
  let rest = posix.normalize(relative)
  for (; rest.startsWith('../'); rest = rest.slice(3)) {
    const { parent, name } = splitLocation(folder)
    const { kind, path } = parseLocation(parent)
    // A reference may not lead above the root of a connection or bucket.
    if (kind !== 'local' && (name === '' || (kind === 'url' && path === ''))) return undefined
    if (['', '.', '..'].includes(name)) break
    folder = parent
  }
  const location = joinLocation(folder, rest)
  // A colon in a local name must not turn it into the name of a connection.
  return parseLocation(location).kind === parseLocation(base).kind ? location : `./${location}`
}

/**
 * Why the description at `root` may not read `file`, if it may not. What it reads can end up in a preview, a
 * mock's answer or a saved copy, so it is kept away from the places where keys and settings live.
 */
export function refusalToRead(root: string, file: string): string | undefined {
  if (isWebAddress(file)) return undefined
  const slashed = (location: string): string => parseLocation(location).path.replaceAll('\\', '/') || '.'
  const steps = posix.relative(slashed(splitLocation(root).parent), slashed(file)).split('/')
  // Some package managers keep the real files in a hidden folder of `node_modules`, and link to them.
  const isPackageStore = (index: number): boolean =>
    steps[index - 1] === 'node_modules' && index < steps.length - 1
  const isHidden = steps.some(
    (step, index) => step.startsWith('.') && step !== '..' && !isPackageStore(index),
  )
  const isDocument = /\.(?:ya?ml|json|md)$/i.test(file)
  if (steps[0] !== '..') return isHidden && !isDocument ? 'hidden files are not read' : undefined
  if (isDocument && !isHidden) return undefined
  return 'outside the description’s folder, only .yaml, .json and .md files that are not hidden are read'
}

function absoluteUrl(address: string, base: string): string {
  try {
    return new URL(address, base).href
  } catch {
    return address
  }
}
