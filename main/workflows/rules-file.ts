// The file of proxy rules, which `--rules` reads and the window imports and exports.
import { realpath, stat } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { FAILSAFE_SCHEMA, load, mergeTag } from 'js-yaml'
import { z } from 'zod'
import { ruleSchema } from '../../shared/calls/rules'
import { toWharfError, WharfError } from '../../shared/errors'
import { isObject, stringifyExact } from '../../shared/exact-json'
import { formatBytes } from '../../shared/format'
import { isLoopback } from '../../shared/hosts'
import { parseLocation } from '../../shared/location'
import { mistakesInRule } from '../../shared/rules/mistakes'
import { MAX_RULES, type Rule } from '../../shared/rules/rule'
import type { Mistake } from '../../shared/spec-problems'
import { documentText } from '../openapi/generate/text'
import { refusalToRead } from '../openapi/read/addresses'
import { parseSpec } from '../openapi/read/parse'
import { writeLocation } from '../storage/locations'
import { fieldsOf, listOf, type Fields } from '../traffic/lenient-fields'
import { mistakesOf, refusalOf } from './file-mistakes'
import { readSpecPart } from './open-spec'

const MAX_FILE_BYTES = 32_000_000
const TEXT_SCHEMA = FAILSAFE_SCHEMA.withTags(mergeTag)

const fileSchema = z.strictObject({ rules: z.array(ruleSchema).max(MAX_RULES).nullable() })

export interface RulesFileOptions {
  /** Finds further mistakes in each rule. */
  check?(rule: Rule): Mistake[]
  onWarning?(message: string): void
}

/** Throws, naming the line of each mistake. */
export async function readRulesFile(
  file: string,
  { check, onWarning }: RulesFileOptions = {},
): Promise<Rule[]> {
  if (parseLocation(file).kind !== 'local')
    throw new WharfError('usage', `${file}: a rules file must be on this computer.`)
  if (((await stat(file).catch(() => undefined))?.size ?? 0) > MAX_FILE_BYTES)
    throw new WharfError(
      'limit',
      `${file} is larger than ${formatBytes(MAX_FILE_BYTES)}, the limit for a rules file.`,
    )
  const text = await readSpecPart(file, { onWarning })
  const parsed = parseSpec(text, { exactNumbers: true })
  if (parsed.problems.length > 0) throw refusalOf(file, parsed)
  const { data, error } = fileSchema.safeParse(withTexts(parsed.document ?? {}, text), { reportInput: true })
  if (error) throw refusalOf(file, parsed, error.issues.flatMap(mistakesOf))
  const rules = (data.rules ?? []).map((rule) => withFile(rule, (path) => resolve(dirname(file), path)))
  const mistakes: Mistake[] = []
  for (const [index, rule] of rules.entries())
    for (const [path, message] of [
      ...(await mistakesHere(rule)),
      ...(await mistakesInReach(rule, file)),
      ...(check?.(rule) ?? []),
    ])
      mistakes.push([['rules', index, ...path], message])
  if (mistakes.length > 0) throw refusalOf(file, parsed, mistakes)
  return rules
}

/** A file to answer from is named by its relative path if it lies in the same folder or below. */
export async function writeRulesFile(file: string, rules: readonly Rule[]): Promise<void> {
  const portable = (path: string): string => {
    const folder = dirname(resolve(file))
    return isOutside(folder, path) ? path : relative(folder, path).replaceAll(sep, '/')
  }
  const document = { rules: rules.map((rule) => withFile(rule, portable)) }
  await writeLocation(file, documentText(document, /\.json$/i.test(file) ? 'json' : 'yaml'))
}

/** Adds to `mistakesInRule` what depends on this computer. */
export async function mistakesHere(rule: Rule): Promise<Mistake[]> {
  const mistakes = mistakesInRule(rule)
  const file = rule.respond?.file
  if (file === undefined || rule.enabled === false || mistakes.length > 0) return mistakes
  const cause = !isAbsolute(file)
    ? `${file}: give the whole path`
    : await stat(file).then(
        (stats) => !stats.isFile() && `${file}: it is not a file`,
        (thrown) => toWharfError(thrown, file).message,
      )
  return cause ? [[['respond', 'file'], `Cannot answer from ${cause}.`]] : []
}

/** What a rule from `file` does that its user should know of, since the file may be a stranger's. */
export async function riskOf({ enabled, forward, respond }: Rule, file: string): Promise<string | undefined> {
  if (enabled === false) return undefined
  const hostname = forward && /^[^/]+\/\/(.*?)(?::\d+)?(?:\/|$)/.exec(forward)?.[1]
  if (hostname && !isLoopback(hostname)) return `sends requests, with their credentials, to ${hostname}`
  if (!respond?.file) return undefined
  const target = await realPathOf(respond.file)
  return isOutside(await realPathOf(dirname(file)), target)
    ? `answers from ${target}, which is outside the folder of the rules file`
    : undefined
}

/** Any client of the proxy can get an answer, so a rules file is kept away from keys and settings, as a spec is. */
async function mistakesInReach({ respond }: Rule, file: string): Promise<Mistake[]> {
  if (!respond?.file) return []
  const target = await realPathOf(respond.file)
  if (!refusalToRead(join(await realPathOf(dirname(file)), basename(file)), target)) return []
  const message = `Cannot answer from ${target}. A rules file may not name a hidden file, or one outside its folder that is not .json, .yaml or .md. Copy it beside the rules file.`
  return [[['respond', 'file'], message]]
}

function realPathOf(path: string): Promise<string> {
  return realpath(path).catch(() => resolve(path))
}

function isOutside(folder: string, path: string): boolean {
  const steps = relative(folder, path)
  return isAbsolute(steps) || steps.split(sep)[0] === '..'
}

function withFile(rule: Rule, change: (path: string) => string): Rule {
  const { respond } = rule
  return respond?.file ? { ...rule, respond: { ...respond, file: change(respond.file) } } : rule
}

/** Where a rule takes text, `1.10`, `007` and `true` stay as they were written, and a structured body becomes JSON. */
function withTexts(document: unknown, source: string): unknown {
  if (!isObject(document) || !Array.isArray(document.rules)) return document
  const written = listOf(fieldsOf(asWritten(source)).rules)
  return {
    ...document,
    rules: document.rules.map((rule, index) => convert(rule, written[index], RULE_TEXTS)),
  }
}

function asWritten(source: string): unknown {
  try {
    return load(source, { schema: TEXT_SCHEMA })
  } catch {
    // It has a tag or a layout that only the first reading allows. The check of shapes then asks for quotes.
    return undefined
  }
}

type Conversion = (value: unknown, written: unknown) => unknown

const asText: Conversion = (value, written) =>
  value !== null && typeof written === 'string' ? written : value
const asBody: Conversion = (value, written) =>
  typeof written === 'object' && written !== null ? stringifyExact(value) : (asText(value, written) ?? '')
const asValues: Conversion = (value, written) => {
  if (Array.isArray(value)) return value.map((each, at) => asText(each, listOf(written)[at]))
  // A value that was forgotten is null in YAML, and must not remove the header.
  return value === null && written === '' ? undefined : asText(value, written)
}
const asHeaders: Conversion = (value, written) => convert(value, written, {}, asValues)

const RULE_TEXTS: Record<string, Conversion> = {
  name: asText,
  match: asText,
  delay: asText,
  throttle: asText,
  requestHeaders: asHeaders,
  responseHeaders: asHeaders,
  requestBody: asBody,
  responseBody: asBody,
  respond: (value, written) => convert(value, written, { headers: asHeaders, body: asBody, file: asText }),
}

function convert(
  value: unknown,
  written: unknown,
  byKey: Record<string, Conversion>,
  otherwise: Conversion = (each) => each,
): unknown {
  if (!isObject(value)) return value
  const entries = Object.entries(value as Fields).map(([key, each]) => [
    key,
    (Object.hasOwn(byKey, key) ? byKey[key]! : otherwise)(each, fieldsOf(written)[key]),
  ])
  return Object.fromEntries(entries)
}
