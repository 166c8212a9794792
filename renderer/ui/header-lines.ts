import { WharfError } from '../../shared/errors'
import type { Pair } from '../../shared/exchange'

export function headerLines(headers: readonly Pair[]): string {
  return headers.map((pair) => pair.join(': ')).join('\n')
}

export function parseHeaderLines(text: string): Pair[] {
  return text.split('\n').flatMap((line, index): Pair[] => {
    if (line.trim() === '') return []
    const colon = line.indexOf(':')
    if (colon < 1)
      throw new WharfError('bad-input', `Line ${index + 1} of the headers must look like “Name: value”.`)
    return [[line.slice(0, colon).trim(), line.slice(colon + 1).trim()]]
  })
}
