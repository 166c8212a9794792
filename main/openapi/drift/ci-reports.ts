// A drift report in the formats that CI services read.
import { isAbsolute, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import {
  causeAsText,
  describeCause,
  describeCoverage,
  detailCauses,
  DRIFT_TITLES,
  driftCaveats,
  driftVerdict,
} from '../../../shared/drift-text'
import { inertLine } from '../../../shared/inert-line'
import { parseLocation } from '../../../shared/location'
import { markdownCode, markdownText } from '../../../shared/markdown-text'
import { DRIFT_KINDS, type DriftReport } from '../../../shared/review'
import { escapeXml, XML_DECLARATION } from '../../base/xml'

/** What fails a run besides findings, such as thin coverage, a sentence each. */
type OtherFailures = readonly string[]

const OPERATIONS_LISTED = 10

export function driftAsMarkdown(report: DriftReport, failures: OtherFailures = []): string {
  const details = detailCauses(report)
  const sections = DRIFT_KINDS.flatMap((kind) => {
    const items = details
      .filter(({ cause }) => cause.kind === kind)
      .flatMap(({ cause, evidence }) => {
        const { subject, message, file, line, operations, id } = cause
        const more = operations.length - OPERATIONS_LISTED
        return [
          `- ${markdownCode(subject)}: ${markdownText(message)}`,
          `  - ${file === undefined ? 'Id' : `At ${markdownCode(`${file}:${line}`)}, id`} ${markdownCode(id)}`,
          `  - In ${operations.slice(0, OPERATIONS_LISTED).map(markdownCode).join(', ')}${more > 0 ? ` and ${more} more` : ''}`,
          `  - ${markdownText(evidence)}`,
        ]
      })
    return items.length > 0 ? [`## ${DRIFT_TITLES[kind]}`, items.join('\n')] : []
  })
  const summary = [driftVerdict(report), describeCoverage(report.coverage), ...failures].join(' ')
  const caveats = driftCaveats(report).map((caveat) => `- ${markdownText(caveat)}`)
  return [
    '# Drift',
    summary,
    ...sections,
    ...(caveats.length > 0 ? ['## Notes', caveats.join('\n')] : []),
  ].join('\n\n')
}

/** A failed test for each cause. Every other operation is a test that passed, or was skipped for want of traffic. */
export function driftAsJunit(report: DriftReport, failures: OtherFailures = []): string {
  const testCase = (attributes: Attributes, content: string = ''): string =>
    `    ${element('testcase', attributes, content)}\n`
  const failed = [
    ...detailCauses(report).map((details) => {
      const { kind, subject, message, file, line } = details.cause
      const failure = element('failure', { type: kind, message }, escapeXml(causeAsText(details)))
      return testCase({ classname: DRIFT_TITLES[kind], name: `${subject}: ${message}`, file, line }, failure)
    }),
    ...failures.map((message) =>
      testCase({ classname: 'Check', name: message }, element('failure', { message })),
    ),
  ]
  const drifting = new Set(report.findings.map(({ operation }) => operation))
  const others = report.coverage.details.filter(({ operation }) => !drifting.has(operation))
  const unseen = element('skipped', { message: 'Not in the traffic' })
  const rest = others.map(({ operation, exchanges }) =>
    testCase({ classname: 'Operation', name: operation }, exchanges > 0 ? '' : unseen),
  )
  const counts = {
    name: 'wharf drift',
    tests: failed.length + rest.length,
    failures: failed.length,
    errors: 0,
  }
  const skipped = others.filter(({ exchanges }) => exchanges === 0).length
  const suite = element('testsuite', { ...counts, skipped }, `\n${[...failed, ...rest].join('')}  `)
  return XML_DECLARATION + element('testsuites', counts, `\n  ${suite}\n`)
}

type Attributes = Record<string, string | number | undefined>

function element(name: string, attributes: Attributes, content: string = ''): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(inertLine(String(value)))}"`,
  )
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`
}

/** SARIF 2.1.0, with a result for each cause. */
export function driftAsSarif(report: DriftReport, failures: OtherFailures, version: string): object {
  const results = detailCauses(report).map(({ cause, evidence }) => {
    const { id, kind, file, line, column, operations } = cause
    const region = { startLine: line, startColumn: column }
    return {
      ruleId: kind,
      ruleIndex: DRIFT_KINDS.indexOf(kind),
      level: 'error',
      message: sarifText(`${describeCause(cause)} ${evidence}`),
      locations:
        file === undefined ? [] : [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
      partialFingerprints: { 'wharfCause/v1': id },
      properties: { operations },
    }
  })
  const toolExecutionNotifications = [
    ...failures.map((text) => ({ level: 'error', message: sarifText(text) })),
    ...driftCaveats(report).map((text) => ({ level: 'note', message: sarifText(text) })),
  ]
  const rules = DRIFT_KINDS.map((id) => ({ id, shortDescription: { text: DRIFT_TITLES[id] } }))
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Wharf', version, rules } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  }
}

/** Even in plain text, SARIF reads `[a](b)` as a link and `{0}` as a placeholder. A word joiner has no width. */
function sarifText(text: string): { text: string } {
  return { text: text.replace(/\](?=\()|\{(?=\d+\})/g, '$&\u2060') }
}

/** Relative to the working folder where it can be, since code scanning looks for files from the repository's root. */
function uriOf(file: string): string {
  const path = parseLocation(file).kind === 'local' ? relative('.', file) : undefined
  if (path === undefined) return encodeURI(file)
  const steps = path.split(sep)
  return steps[0] === '..' || isAbsolute(path)
    ? pathToFileURL(file).href
    : steps.map(encodeURIComponent).join('/')
}
