// What validating, comparing and merging descriptions, and checking them against traffic, give back.
import type { DocumentPath, PlacedProblem } from './spec-problems'

export interface ValidatedFile {
  location: string
  /** As the file gives it, such as `3.1.0`. */
  version?: string
  operations: number
  problems: PlacedProblem[]
}

export interface ValidationReport {
  files: ValidatedFile[]
  /** YAML and JSON files in a folder that are neither a description nor part of one. */
  passedOver: string[]
}

/** For a client that was written to the older description. A `warning` breaks only some clients. */
export type ChangeLevel = 'breaking' | 'warning' | 'safe'

export interface Change {
  level: ChangeLevel
  /** Stable, for scripts, such as `became-required`. */
  rule: string
  /** `unseen` is what a later capture merely lacks. */
  action: 'added' | 'removed' | 'changed' | 'unseen'
  /** Such as `GET /users/{id}`. Absent for a change to the whole API. */
  operation?: string
  /** Such as `response 200 application/json` or `query parameter limit`. */
  place?: string
  /** Inside a body or parameter, such as `items[].owner.id`. */
  field?: string
  message: string
  before?: string
  after?: string
}

export interface SpecDiff {
  changes: Change[]
  counts: Record<ChangeLevel, number>
  /** How many more changes were ignored, if any. */
  ignored?: number
}

/** Two descriptions said different things in one place. */
export interface MergeClash {
  path: DocumentPath
  /** The input that had to give way. */
  source: string
  /** Both are there under two names, or one value allows both, or the later is under `x-merge-clashes`. */
  outcome: 'renamed' | 'combined' | 'set-aside'
  message: string
}

export interface WithWarnings {
  warnings: string[]
}

export interface MergeResult extends WithWarnings {
  operations: number
  clashes: MergeClash[]
}

export const DRIFT_KINDS = [
  'undocumented-operation',
  'undocumented-status',
  'undocumented-media-type',
  'undocumented-parameter',
  'undocumented-field',
  'missing-required',
  'invalid-value',
] as const

export type DriftKind = (typeof DRIFT_KINDS)[number]

/** One exchange that shows a finding. Secrets are masked. */
export interface DriftEvidence {
  /** In a session, the exchange's own number; in files, its position among all that were read, from 1. */
  seq: number
  method: string
  url: string
  status: number
  /** The value at fault, as JSON, cut short if it is long. */
  value?: string
}

export interface DriftFinding {
  /** The same for the same finding in any run. */
  id: string
  /** The id of its cause. One that shows in several branches of a union is listed by further causes too. */
  cause: string
  kind: DriftKind
  /** Such as `GET /users/{id}`. */
  operation: string
  /** Such as `response 200 application/json`. */
  place?: string
  /** Such as `items[].owner.id`. */
  field?: string
  message: string
  /** Exchanges that show it. */
  count: number
  /** The first few of them. */
  evidence: DriftEvidence[]
  /** The part of the description that it is about. */
  specPath: DocumentPath
}

/** One thing to change in the description. A field that a shared component lacks is one cause of many findings. */
export interface DriftCause {
  /** The same in any run, for as long as the part stays where it is. It can be ignored like a finding's. */
  id: string
  kind: DriftKind
  /** The part that is missing or contradicted, such as `Pet.owner.name`, `GET /pets 404` or `GET /pets ?limit`. */
  subject: string
  message: string
  /** Ids, in the order of the report. There is at least one. */
  findings: string[]
  /** Those of its findings, each once. */
  operations: string[]
  /** Exchanges that show it. */
  count: number
  /** The part of the description to change. */
  specPath: DocumentPath
  /** Where that part is written, if the description was read from a text. Lines and columns count from 1. */
  file?: string
  line?: number
  column?: number
}

export interface OperationCoverage {
  operation: string
  exchanges: number
  /** Documented statuses, and whether the traffic had them. */
  responses: { status: string; seen: boolean }[]
}

export interface DriftReport {
  findings: DriftFinding[]
  /** The same findings, by what would have to change. */
  causes: DriftCause[]
  /** How many findings the rules for ignoring left out. */
  ignored: number
  /** Advice that is no drift, a sentence each. */
  hints: string[]
  /** How many findings were left out because the limit was reached. */
  unlisted: number
  /** Parts of the description that could not be checked, such as a broken pattern. */
  unchecked: string[]
  exchanges: {
    checked: number
    /** How many exchanges were ignored as assets, trackers, preflights and the like. */
    noise: number
    /** How many were for ignored paths. */
    ignored: number
    /** For each host that the description is not about, its exchanges. */
    otherHosts: Record<string, number>
  }
  coverage: {
    operations: { seen: number; total: number }
    responses: { seen: number; total: number }
    details: OperationCoverage[]
  }
}

export interface UpdateReport {
  /** Those that were changed, or would be. */
  files: string[]
  isCreated: boolean
  /** What was added or loosened. */
  accepted: DriftCause[]
  /** The operations that were changed to say what a probe proved. */
  proved?: string[]
  /** The drift that remains. Absent for a description that was only now created. */
  left?: DriftReport
}

export type DocsViewer = 'swagger' | 'redoc'

/** Where a mock listens, unless it is told otherwise or the port is taken. */
export const MOCK_PORT = 4010
