import type { Side } from '../../../shared/merge/structured'
import type { Database } from '../../base/database'
import { parameterNamesIn } from '../../openapi/document/operations'
import { sessionCorrections } from '../decisions'
import type { StoredSpec } from '../store/specs'
import { placeFields, type Learnt } from './learning'
import { mergeThreeWays } from './spec-changes'
import { withChange } from './stored-files'

/** Brings `generated`, which traffic gives now, into a description that was generated and then edited. */
export async function mergeGenerated(
  database: Database,
  sessionId: string,
  spec: StoredSpec,
  generated: string,
  choices?: Record<string, Side>,
  otherwise?: Side,
): Promise<Learnt> {
  const givenNames = (await sessionCorrections(database, sessionId)).flatMap(({ correction }) => {
    if (correction.kind === 'parameterName') return correction.name
    return correction.kind === 'template' ? parameterNamesIn(correction.template.replaceAll('{+', '{')) : []
  })
  const { change, clashes, unplaced } = mergeThreeWays(spec, generated, choices, otherwise, givenNames)
  const placed = unplaced && (await placeFields(database, sessionId, withChange(spec, change), unplaced))
  return { change: { ...change, ...placed }, clashes }
}
