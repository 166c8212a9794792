import type { z } from 'zod'
import type { FileOutcome } from '../../shared/traffic-files'
import { WharfError } from '../../shared/errors'
import { forEachToken } from '../../shared/json-text'
import { readHarEntry } from './har/read-entry'
import { readIrRecord } from './ir/read-record'
import { extensionsIn, recordSchema } from './ir/record-schema'
import { fieldsOf, type Fields } from './lenient-fields'
import type { EntryPosition } from './read/batch'
import type { Input } from './read/input-files'
import { entryAt } from './read/parse-batch'
import { isIrRecord, parseEntry } from './read/parse-entry'
import { readBatches } from './read/read-inputs'
import type { ReadOptions } from './read/read-options'
import { isCharlesTransaction, readCharlesTransaction } from './recordings/charles'

export interface Finding extends Partial<EntryPosition> {
  severity: 'error' | 'warning'
  /** Such as `response.status`. */
  field?: string
  /** Without `file`, it names the place itself. */
  message: string
}

export interface ValidateOptions extends Pick<ReadOptions, 'home' | 'signal' | 'onProgress'> {
  /** Also refuse Wharf's extensions, and fields that IR does not have. */
  strict?: boolean
  onFinding(finding: Finding): void
  onFile?(outcome: FileOutcome): void
}

/** Checks IR records against their schema, and HAR and Postman files for anything that cannot be read. */
export async function validateTraffic(inputs: readonly Input[], options: ValidateOptions): Promise<void> {
  const { strict = false, onFinding, onFile } = options
  const fail = (message: string): void => onFinding({ severity: 'error', message })
  for (const input of inputs) {
    const reported = new Set<string>()
    const batches = readBatches([input], {
      ...options,
      keepGoing: true,
      keepRepeats: true,
      onWarning: fail,
      // They get their values when the collection is used, so they are no fault of the file.
      onUnresolved: () => {},
      onFile(outcome) {
        if (outcome.state === 'failed') fail(outcome.reason)
        reported.add(outcome.state === 'read' ? outcome.state : outcome.reason)
        onFile?.(outcome)
      },
    })
    try {
      for await (const batch of batches) {
        if (!('bytes' in batch)) [...batch.skipped, ...batch.warnings].forEach(fail)
        else
          for (const index of batch.spans.keys())
            for (const finding of await checkEntry(entryAt(batch, index), strict)) onFinding(finding)
      }
    } catch (thrown) {
      if (!(thrown instanceof WharfError) || thrown.kind === 'cancelled') throw thrown
      const isLoneEnvironment = reported.has('read') && thrown.kind === 'bad-input'
      if (!reported.has(thrown.message) && !isLoneEnvironment) fail(thrown.message)
    }
  }
}

async function checkEntry(
  { text, place, isUtf8 }: { text: string; place: EntryPosition; isUtf8: boolean },
  strict: boolean,
): Promise<Finding[]> {
  const at = (path: PropertyKey[], message: string, severity: Finding['severity'] = 'error'): Finding => ({
    severity,
    ...place,
    line: place.line + linesBefore(text, path),
    field: path.join('.') || undefined,
    message,
  })
  try {
    const entry = parseEntry(text)
    const findings = isUtf8 ? [] : [at([], 'it is not valid UTF-8')]
    if (isCharlesTransaction(entry) || !isIrRecord(entry)) {
      await (isCharlesTransaction(entry) ? readCharlesTransaction : readHarEntry)(entry)
      return findings
    }
    const issues = recordSchema.safeParse(entry).error?.issues ?? []
    for (const issue of issues) {
      if (issue.code !== 'unrecognized_keys') findings.push(at(issue.path, describeIssue(issue, entry)))
      else
        for (const key of issue.keys)
          findings.push(at([...issue.path, key], 'is not a field of IR', strict ? 'error' : 'warning'))
    }
    if (findings.some(({ severity }) => severity === 'error')) return findings
    readIrRecord(entry, text)
    return strict
      ? extensionsIn(entry).map((path) => at(path, 'uses an extension that the IR schema does not allow'))
      : findings
  } catch (thrown) {
    if (!(thrown instanceof WharfError)) throw thrown
    const [, field, fault] = /^((?:request|response)(?:\.\w+)?) (.*)/.exec(thrown.message) ?? []
    return [at(field?.split('.') ?? [], fault ?? thrown.message)]
  }
}

function describeIssue(issue: z.core.$ZodIssue, entry: Fields): string {
  if (issue.code !== 'invalid_type') return issue.message
  const parent = issue.path.slice(0, -1).reduce<unknown>((value, key) => Object(value)[key], entry)
  if (!Array.isArray(parent) && !(String(issue.path.at(-1)) in fieldsOf(parent))) return 'is missing'
  const type = issue.expected === 'record' ? 'object' : issue.expected
  return `must be ${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`
}

/** How many lines into an entry the field stands, or the nearest field around it if it is missing. */
function linesBefore(text: string, path: PropertyKey[]): number {
  if (!text.includes('\n')) return 0
  let depth = 0
  let matched = 0
  let position = 0
  let isPast = false
  let previous = { start: 0, end: 0 }
  forEachToken(text, (start, end) => {
    const char = text[start]
    if (char === '{' || char === '[') depth++
    else if (char === '}' || char === ']') isPast ||= --depth <= matched
    else if (
      char === ':' &&
      !isPast &&
      depth === matched + 1 &&
      text.slice(previous.start, previous.end) === JSON.stringify(path[matched])
    ) {
      matched++
      position = previous.start
    }
    previous = { start, end }
  })
  return text.slice(0, position).split('\n').length - 1
}

/** `traffic.ndjson:3: response.status is missing` */
export function describeFinding({ file, line, field, message }: Finding): string {
  return file === undefined ? message : `${file}:${line}: ${field ? `${field} ` : ''}${message}`
}
