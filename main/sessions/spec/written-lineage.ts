// What a hand-written description keeps in the column `lineage`, from one meeting with traffic to the next.
import type { Node } from '../../openapi/document/nodes'
import type { LearntPart } from '../../openapi/update/learnt-parts'
import type { SpecRow } from '../store/specs'

export interface WrittenLineage {
  /** The whole description after the last meeting. What it has since lost, the user has deleted. */
  previous?: Node
  /** Names of parts, as under `deleted` in a project file. They move there when the description is saved. */
  deleted?: string[]
  /** The rules that the user has kept against traffic, by `ruleKeyOf`. */
  settled?: string[]
  /** What traffic has added since the files had the hash `savedAs`. */
  learnt?: LearntPart[]
  savedAs?: string
  /** How far the traffic had come, all else that the result depended on, and the causes that were left. */
  seen?: { lastSeq: number; key: string; causes: string[] }
  /** Left by a three-way merge, as in version 0.2.0: what traffic gave, in the user's names. */
  base?: Node
}

/** Version 0.2.0 merged three ways, and marked what the user had before traffic came. */
const OWN_HEAD = /"x-wharf-own":\[[^\]]*"openapi","info"/

const NO_PATHS = /^ {0,2}"?paths"?: \{\}/m

/** It was opened from a file, or its paths were typed before any traffic came. */
export function isHandWritten({
  text,
  generated,
  lineage,
}: Pick<SpecRow, 'text' | 'generated' | 'lineage'>): boolean {
  if (generated === '{}') return true
  return lineage === null ? NO_PATHS.test(generated ?? '') && !NO_PATHS.test(text) : OWN_HEAD.test(lineage)
}

export function writtenLineageOf({ lineage }: Pick<SpecRow, 'lineage'>): WrittenLineage {
  return JSON.parse(lineage ?? '{}') as WrittenLineage
}
