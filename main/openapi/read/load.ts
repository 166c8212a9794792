import { isObject } from '../../../shared/exact-json'
import type { DocumentPath, PlacedProblem, Problem, TextRange } from '../../../shared/spec-problems'
import type { Node } from '../document/nodes'
import type { DocumentFormat } from '../generate/text'
import { Bundler, type Origin } from './bundle'
import { FileSet, type ReadOptions } from './file-set'

export interface LoadOptions extends ReadOptions {
  /** The text of the first file, if it is at hand already. */
  text?: string
}

export interface LoadedSpec {
  location: string
  /** One document, with all that it refers to in other files; `undefined` if it cannot be read. */
  document: Node | undefined
  format: DocumentFormat
  /** Every file that it is made of, the first one first. */
  files: string[]
  /** Of those that could be read. `loadSpec` always gives them. */
  texts?: ReadonlyMap<string, string>
  /** Of syntax, limits and references between files. `validateSpec` adds the rest. */
  problems: PlacedProblem[]
  /** Set where `document` is OpenAPI 3.0 made from such files, so that an edit to it does not fit them. */
  convertedFrom?: '2.0'
  /** Where a value of `document` is written: the file, the path inside that file, and the text range. */
  locate(path: DocumentPath): TextRange & { file: string; path: DocumentPath }
  /** The reverse: where a value that is written in one of the files is in `document`, if it is used. */
  pathOf?(origin: Origin): DocumentPath | undefined
}

/** Reads a description and the files that it refers to. It throws only if the first file cannot be had. */
export async function loadSpec(location: string, options: LoadOptions): Promise<LoadedSpec> {
  const files = new FileSet(options)
  const root = files.add(location, options.text ?? (await options.read(location)))
  const document = isObject(root.document) ? root.document : undefined
  const bundler = new Bundler(location, document ?? {}, files)
  await bundler.run()

  const locate: LoadedSpec['locate'] = (path) => {
    const origin = bundler.originOf(path)
    return { ...origin, ...files.parsed.get(origin.file)!.placeOf(origin.path) }
  }
  const pathOf: LoadedSpec['pathOf'] = (origin) => bundler.pathOf(origin)
  const found: Problem[] = [...bundler.problems]
  if (root.document !== undefined && !document) {
    const what = root.document === null ? 'The file is empty' : 'This is not an OpenAPI description'
    found.push({ severity: 'error', message: `${what}: it should start like "openapi: 3.1.0".`, path: [] })
  }
  const problems = [
    ...[...files.parsed].flatMap(([file, parsed]) =>
      parsed.problems.map((problem) => ({ ...problem, file })),
    ),
    ...found.map((problem) => ({ ...locate(problem.path), ...problem })),
  ]
  return {
    location,
    document,
    format: root.format,
    files: files.locations,
    texts: files.texts,
    problems,
    locate,
    pathOf,
  }
}
