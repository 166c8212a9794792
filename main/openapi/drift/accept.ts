// The smallest edit for each cause of drift.
import { asList, asNode, valueAt } from '../document/nodes'
import { addOperations } from './add-operations'
import { isAddition, type Cause } from './causes'
import type { Draft } from './draft'
import type { Comparison } from './drift'
import { fixSchema } from './fix-schema'
import { PartMaker } from './inferred-parts'

/** Makes the draft say what the traffic showed. That may uncover more drift, in what was not checked before. */
export function acceptCauses(
  draft: Draft,
  causes: readonly Cause[],
  comparison: Comparison,
  hasExamples: boolean = true,
): void {
  const newMaker = (): PartMaker =>
    new PartMaker(draft, hasExamples && !comparison.hasSketches, comparison.people)
  const inSchemas = causes.filter(({ observation }) => observation.mismatch)
  // Widening a type may move a schema into a union, so it comes after all that is inside that schema.
  const rank = ({ observation }: Cause): number =>
    observation.mismatch?.keyword === 'type' ? 1 / observation.specPath.length : 0
  const fieldMaker = newMaker()
  for (const cause of inSchemas.sort((a, b) => rank(a) - rank(b))) acceptCause(cause, fieldMaker)
  // Whole bodies come last, since a component may fit them once it has its new fields.
  const maker = newMaker()
  for (const cause of causes) if (!cause.observation.mismatch) acceptCause(cause, maker)
  addOperations(causes.filter(isAddition), comparison, maker)
}

/** For any but an undocumented operation. */
export function acceptCause(cause: Cause, maker: PartMaker): void {
  const { observation, exchanges, values } = cause
  const { kind, mismatch, specPath, name = '', side } = observation
  const { draft } = maker
  if (mismatch) return fixSchema(maker, mismatch, [...values], cause.hasSecrets)
  if (kind === 'missing-required') return draft.remove([...specPath, 'required'])
  if (kind === 'undocumented-operation') return
  const parts = maker.fromExchanges(exchanges, specPath[0] === 'paths' ? String(specPath[1]) : undefined)
  const inferred = (...path: (string | number)[]): unknown => parts.take(valueAt(parts.operation, path), side)
  const addIfMissing = (keys: string[], make: () => unknown): void => {
    if (draft.get([...specPath, ...keys]) === undefined) draft.set([...specPath, ...keys], make())
  }
  if (kind === 'undocumented-status')
    addIfMissing([name], () => inferred('responses', name) ?? { description: '' })
  else if (kind === 'undocumented-media-type') {
    const owner = side === 'request' ? ['requestBody'] : ['responses', exchanges[0]!.response.status]
    addIfMissing(['content', name], () => inferred(...owner, 'content', name) ?? {})
  } else {
    const isIt = (each: unknown): boolean => asNode(each).name === name && asNode(each).in === 'query'
    if (asList(draft.get([...specPath, 'parameters'])).some(isIt)) return
    const whole = asList(parts.operation?.parameters).find(isIt)
    const { required: _required, ...parameter } = asNode(parts.take(whole, 'request'))
    const plain = whole ? undefined : { name, in: 'query', schema: maker.schemaOf(values, name) }
    draft.append([...specPath, 'parameters'], plain ?? parameter)
  }
}
