// A rule as the texts of its editor.
import type { HeaderChanges, Rule } from '../../shared/rules/rule'
import { parseHeaderLines } from '../ui/header-lines'

export type StepKey = Exclude<keyof Rule, 'name' | 'enabled' | 'match'>

/** A step is there if its key is. `respond` holds the answer's status. */
export type RuleForm = Partial<Record<StepKey, string>> &
  Record<'name' | 'match' | 'answerHeaders' | 'answerBody' | 'answerFile', string> & {
    answerFrom: 'text' | 'file'
    enabled?: boolean
  }

export function formOf({
  respond,
  status,
  requestHeaders,
  responseHeaders,
  name = '',
  ...texts
}: Rule): RuleForm {
  return {
    ...texts,
    name,
    respond: respond && String(respond.status ?? 200),
    answerFrom: respond?.file === undefined ? 'text' : 'file',
    answerHeaders: linesOf(respond?.headers ?? {}),
    answerBody: respond?.body ?? '',
    answerFile: respond?.file ?? '',
    status: status?.toString(),
    requestHeaders: requestHeaders && linesOf(requestHeaders),
    responseHeaders: responseHeaders && linesOf(responseHeaders),
  }
}

/** Throws if a line of headers is none. Other mistakes are left for `mistakesInRule`. */
export function ruleOf(form: RuleForm): Rule {
  const numberIn = (text: string): number => Number(text) || 0
  const content = form.answerFrom === 'file' ? { file: form.answerFile.trim() } : { body: form.answerBody }
  return {
    name: form.name.trim() || undefined,
    enabled: form.enabled,
    match: form.match.trim(),
    respond:
      form.respond === undefined
        ? undefined
        : { status: numberIn(form.respond), headers: changesIn(form.answerHeaders), ...content },
    forward: form.forward?.trim(),
    requestHeaders: changesIn(form.requestHeaders),
    requestBody: form.requestBody,
    status: form.status === undefined ? undefined : numberIn(form.status),
    responseHeaders: changesIn(form.responseHeaders),
    responseBody: form.responseBody,
    delay: form.delay?.trim(),
    throttle: form.throttle?.trim(),
    cut: form.cut as Rule['cut'],
    pause: form.pause as Rule['pause'],
  }
}

function linesOf(changes: HeaderChanges): string {
  return Object.entries(changes)
    .flatMap(([name, values]) =>
      values === null ? `-${name}` : [values].flat().map((value) => `${name}: ${value}`),
    )
    .join('\n')
}

const REMOVAL = /^ *-([^:\n]+)$/gm

function changesIn(text: string = ''): HeaderChanges | undefined {
  const changes = new Map<string, HeaderChanges[string]>()
  for (const [, name] of text.matchAll(REMOVAL)) changes.set(name!.trim(), null)
  for (const [name, value] of parseHeaderLines(text.replace(REMOVAL, '')))
    changes.set(name, changes.get(name) ? [changes.get(name)!, value].flat() : value)
  return changes.size > 0 ? Object.fromEntries(changes) : undefined
}
