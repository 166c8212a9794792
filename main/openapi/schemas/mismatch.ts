import type { DocumentPath } from '../../../shared/spec-problems'
import type { Located } from '../document/nodes'
import { typeOfValue } from './variant'

export interface Mismatch {
  /** The keyword that is broken; `properties` for a field that is merely not described. */
  keyword: string
  /** Follows the name of the value, as in `is missing`. */
  message: string
  /** The schema to change. */
  schemaPath: DocumentPath
  value: unknown
  /** From the checked value to the one at fault. */
  path: DocumentPath
  /** The same, with `[]` for any index and `*` for any key of a map. */
  field: readonly string[]
}

/** Past this many, a mismatch is kept only if it is of a new sort. */
export const MAX_REPEATS = 1000

/** A field that is not described breaks no rule. */
export function isViolation({ keyword }: Mismatch): boolean {
  return keyword !== 'properties'
}

export function mismatchAt(
  { path }: Pick<Located, 'path'>,
  keyword: string,
  message: string,
  value: unknown,
): Mismatch {
  return { keyword, message, schemaPath: path, value, path: [], field: [] }
}

/** The mismatches of one value. The same error in many items must not hide a different one in a later item. */
export class Mismatches {
  #sorts: Set<string> | undefined

  constructor(readonly all: Mismatch[]) {}

  /** For those of the value under `key`, which a field's name calls `step`. */
  addBelow(inner: readonly Mismatch[], key: string | number, step: string = String(key)): void {
    for (const { keyword, message, schemaPath, value, path, field } of inner) {
      const mismatch = { keyword, message, schemaPath, value, path: [key, ...path], field: [step, ...field] }
      if (this.all.length < MAX_REPEATS || this.#isNewSort(mismatch)) this.all.push(mismatch)
    }
  }

  #isNewSort(mismatch: Mismatch): boolean {
    const sortOf = ({ keyword, field, value }: Mismatch): string =>
      [keyword, typeOfValue(value), ...field].join('\n')
    this.#sorts ??= new Set(this.all.map(sortOf))
    return this.#sorts.size < this.#sorts.add(sortOf(mismatch)).size
  }
}

/** Such as `items[].owner.id`. */
export function fieldText(steps: readonly string[]): string {
  return steps.reduce(
    (text, step) => (text === '' || /^\[\d*\]$/.test(step) ? text + step : `${text}.${step}`),
    '',
  )
}
