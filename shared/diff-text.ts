// A comparison in words, for the terminal, pull requests and the clipboard.
import { plural } from './format'
import { inertLine } from './inert-line'
import { markdownCode, markdownText } from './markdown-text'
import type { Change, ChangeLevel, SpecDiff } from './review'

const LEVEL_TITLES: Record<ChangeLevel, string> = {
  breaking: 'Breaking changes',
  warning: 'May break some clients',
  safe: 'Safe changes',
}

const WHOLE_API = 'Whole API'
const LONGEST_VALUE = 80

/** Such as `2 breaking changes, 1 warning, 14 safe changes.` */
export function diffSummary({ breaking, warning, safe }: SpecDiff['counts'], ignored: number = 0): string {
  const end = ignored > 0 ? ` (${plural(ignored, 'change')} ignored).` : '.'
  if (breaking + warning + safe === 0) return `No differences${end}`
  const first = breaking === 0 ? 'No breaking changes' : plural(breaking, 'breaking change')
  return `${[first, warning && plural(warning, 'warning'), safe && plural(safe, 'safe change')].filter(Boolean).join(', ')}${end}`
}

export function diffAsText({ changes, counts, ignored }: SpecDiff): string {
  const lines = sectionsOf(changes).flatMap(([title, operations]) => [
    title,
    ...Array.from(operations).flatMap(([operation, list]) => [
      `  ${inertLine(operation)}`,
      ...list.map((change) => `    ${describeChange(change, inertLine, inertLine)}`),
    ]),
    '',
  ])
  return [...lines, diffSummary(counts, ignored)].join('\n')
}

export function diffAsMarkdown({ changes, counts, ignored }: SpecDiff): string {
  const lines = sectionsOf(changes).flatMap(([title, operations]) => [
    '',
    `## ${title}`,
    ...Array.from(operations).flatMap(([operation, list]) => [
      '',
      `### ${operation === WHOLE_API ? operation : markdownCode(operation)}`,
      '',
      ...list.map((change) => `- ${describeChange(change, markdownText, markdownCode)}`),
    ]),
  ])
  return ['# API changes', '', diffSummary(counts, ignored), ...lines].join('\n')
}

export function changesByOperation(changes: readonly Change[]): Map<string, Change[]> {
  const groups = new Map<string, Change[]>()
  for (const change of changes) {
    const operation = change.operation ?? WHOLE_API
    if (groups.has(operation)) groups.get(operation)!.push(change)
    else groups.set(operation, [change])
  }
  return groups
}

function sectionsOf(changes: readonly Change[]): [title: string, operations: Map<string, Change[]>][] {
  return Object.entries(LEVEL_TITLES).flatMap(([level, title]): [string, Map<string, Change[]>][] => {
    const operations = changesByOperation(changes.filter((change) => change.level === level))
    return operations.size > 0 ? [[title, operations]] : []
  })
}

type Quote = (text: string) => string

function describeChange(
  { rule, place, field, message, before, after }: Change,
  text: Quote,
  code: Quote,
): string {
  const where = [place && text(place), field && code(field)].filter(Boolean).join(', ')
  const value = (given: string | undefined): string =>
    given === undefined
      ? 'none'
      : code(given.length > LONGEST_VALUE ? `${given.slice(0, LONGEST_VALUE)}…` : given)
  const hasValues = rule !== 'description-changed' && (before ?? after) !== undefined
  return `${where && `${where}: `}${text(message)}${hasValues ? ` (${value(before)} → ${value(after)})` : ''}`
}
