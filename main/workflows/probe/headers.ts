// The headers of a recorded request, as the target should get them.
import { WharfError } from '../../../shared/errors'
import type { Pair } from '../../../shared/exchange'
import { MASK } from '../../../shared/secrets'
import type { EditableRequest } from './request'

/** They would send the request on to another host or path, get a cached answer, or one that cannot be read. */
const LEFT_OUT =
  /^(?::.*|host|forwarded|x-forwarded-.*|x-original-.*|x-rewrite-url|proxy-.*|if-none-match|if-modified-since|if-range|accept-encoding|destination)$/i

/** As `--header` takes it: `Name: value`. */
export function parseHeader(line: string): Pair {
  const [, name, value] = /^\s*([\w!#$%&'*+.^`|~-]+)\s*:[ \t]*([\t -~\x80-\xff]*)$/.exec(line) ?? []
  // The line itself is not quoted, since it may hold a credential.
  if (name === undefined)
    throw new WharfError(
      'usage',
      'A header must be written as "Name: value", in plain characters on one line.',
    )
  if (isMethodOverride(name))
    throw new WharfError('usage', `${name} cannot be set: it would turn a read into a write.`)
  return [name, value!.trim()]
}

export function isMethodOverride(name: string): boolean {
  return /^(?:x-(?:http-)?method(?:-override)?|_method)$/i.test(name)
}

export interface HeaderRules {
  /** The recorded origin. */
  source: string
  target: string
  /** They replace the recorded ones of their names. */
  given: readonly Pair[]
}

/** A masked credential is left out, since it can only fail. */
export function prepareHeaders(request: EditableRequest, { source, target, given }: HeaderRules): void {
  const replaced = new Set(given.map(([name]) => name.toLowerCase()))
  const kept = request.headers.flatMap(({ name, value }) => {
    if (LEFT_OUT.test(name) || replaced.has(name.toLowerCase()) || value.includes(MASK)) return []
    if (!/^(?:origin|referer)$/i.test(name))
      return { name, value: value.replace(/[^\t -~\x80-\xff]+/g, asBytes) }
    return `${value}/`.startsWith(`${source}/`) ? { name, value: target + value.slice(source.length) } : []
  })
  request.headers = [...kept, ...given.map(([name, value]) => ({ name, value }))]
  request.query = request.query.filter(({ value }) => value !== MASK)
}

function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1')
}
