/** Keys and indexes from the root of a document to one of its values. */
export type DocumentPath = readonly (string | number)[]

/** Something wrong in a file of Wharf's own, such as the project file. */
export type Mistake = [path: DocumentPath, message: string]

/** A stretch of text. Lines and columns count from 1, and the end is just past the last character. */
export interface TextRange {
  line: number
  column: number
  endLine: number
  endColumn: number
}

export interface Problem {
  /** An error breaks the OpenAPI standard; a warning is allowed, but probably not meant. */
  severity: 'error' | 'warning'
  message: string
  path: DocumentPath
}

export interface PlacedProblem extends Problem, TextRange {
  /** Absent for text that was given without a location. */
  file?: string
}

/** `api.yaml:12:5: …`, which terminals and editors turn into a link. */
export function describeProblem({ file, line, column, message }: PlacedProblem): string {
  return `${file ? `${file}:${line}:${column}` : `Line ${line}, column ${column}`}: ${message}`
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error'
}
