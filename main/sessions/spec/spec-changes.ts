// Works out changes to a description's text. It stores nothing, and is slow: the engine calls it on a thread.
import type { SpecClash, SpecFormat, SpecVersion } from '../../../shared/calls/spec'
import { toWharfError, WharfError } from '../../../shared/errors'
import { parseExact, stringifyExact } from '../../../shared/exact-json'
import { plural } from '../../../shared/format'
import { mergeFile } from '../../../shared/merge/file'
import { describeClashes, type Side } from '../../../shared/merge/structured'
import { likeOriginal, plainLines, readTree } from '../../../shared/merge/structured-read'
import { textOf } from '../../../shared/merge/structured-text'
import { childOf, type Tree } from '../../../shared/merge/structured-tree'
import type { MergedText } from '../../../shared/merge/text-types'
import { describeProblem, isError } from '../../../shared/spec-problems'
import { convertDocument } from '../../openapi/convert/convert'
import { asNode, type Node } from '../../openapi/document/nodes'
import type { Lineage } from '../../openapi/editing/align'
import { hasNoPaths } from '../../openapi/editing/base-path'
import { convertParts } from '../../openapi/editing/convert-parts'
import { commentCount, convertTree } from '../../openapi/editing/convert-tree'
import { withoutMergeKeys } from '../../openapi/editing/merge-keys'
import { followRenames } from '../../openapi/editing/follow-renames'
import { keepNames } from '../../openapi/editing/keep-names'
import { regenerate } from '../../openapi/editing/regenerate'
import { renamableAt } from '../../openapi/editing/rename'
import type { UnplacedFields } from '../../openapi/editing/unplaced-fields'
import { isDeadReference } from '../../openapi/read/bundle'
import { loadSpec, type LoadedSpec } from '../../openapi/read/load'
import { parseSpec } from '../../openapi/read/parse'
import { isSwagger, type StoredSpec } from '../store/specs'
import { partReader, type SpecChange } from './stored-files'
import { writtenLineageOf } from './written-lineage'

type Texts = Pick<StoredSpec, 'text' | 'generated' | 'lineage'>
type Files = Pick<StoredSpec, 'text' | 'fileLocation' | 'parts'>
type Choices = Record<string, Side>

/** One change mostly starts from the result of the last. */
let lastTree: Tree | undefined

function treeFor(text: string): Tree {
  try {
    return lastTree?.text === plainLines(text) ? lastTree : (lastTree = readTree(text))
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(kind, `The description cannot be read: ${message.replace(/\.$/, '')}.`)
  }
}

function textFor(tree: Tree, original: string): string {
  lastTree = tree
  return likeOriginal(tree.text, original)
}

function lineageOf({ text, generated, lineage }: Texts): Lineage {
  const { document } = parseSpec(generated ?? text, { exactNumbers: true })
  return { generated: asNode(document), ...asNode(parseExact(lineage ?? '{}')) }
}

function stored({ generated, ...rest }: Lineage): Omit<Texts, 'text'> {
  return { generated: stringifyExact(generated), lineage: stringifyExact(rest) }
}

function descriptionIn(text: string): Tree {
  if (isSwagger(text))
    throw new WharfError(
      'unsupported',
      'Swagger 2.0 learns from traffic once the version menu converts it to OpenAPI 3.',
    )
  const tree = treeFor(text)
  if (!/^3\b/.test(String(childOf(tree.root, 'openapi')?.node.scalar)))
    throw new WharfError('unsupported', 'The description needs a line such as “openapi: 3.1.0”.')
  return tree
}

/** Converting is the one change that Swagger 2.0 takes. */
function convertibleIn(text: string): Tree {
  return isSwagger(text) ? treeFor(text) : descriptionIn(text)
}

/** The parts of Swagger 2.0 move into the main file. */
async function convertFiles(
  spec: Files,
  version: SpecVersion,
): Promise<ReturnType<typeof convertTree> & Pick<SpecChange, 'parts'>> {
  const tree = convertibleIn(spec.text)
  if (Object.keys(spec.parts).length === 0) return convertTree(tree, version)
  const whole = await loadWhole(spec)
  if (isSwagger(spec.text)) return convertTree(tree, version, whole.document)
  const { document, warnings } = convertDocument(whole.document, version)
  const texts = [...convertParts(whole, document)]
  const parts = Object.fromEntries(texts.map(([file, text]) => [file, { text }]))
  return { tree: convertTree(tree, version).tree, warnings, parts }
}

async function loadWhole({ text, fileLocation, parts }: Files): Promise<LoadedSpec & { document: Node }> {
  const whole = await loadSpec(fileLocation!, { text, read: partReader(parts), exactNumbers: true })
  // What Swagger 2.0 cannot reach would be lost. In OpenAPI 3 the reference just stays.
  const broken = whole.problems.find(
    (problem) => isError(problem) && (isSwagger(text) || !isDeadReference(problem)),
  )
  if (broken) throw new WharfError('bad-input', `Nothing was converted. ${describeProblem(broken)}`)
  return { ...whole, document: asNode(whole.document) }
}

/** `otherwise` is for clashes without a choice. `givenNames` are those that corrections give to path parameters. */
export function mergeThreeWays(
  spec: Texts,
  generated: string,
  choices: Choices = {},
  otherwise?: Side,
  givenNames: readonly string[] = [],
): { change: SpecChange & Texts & { clashCount: number }; clashes: SpecClash[]; unplaced?: UnplacedFields } {
  const [before, now] = [lineageOf(spec), asNode(parseExact(generated))]
  const isSame = spec.lineage === null && JSON.stringify(before.generated) === JSON.stringify(now)
  if (isSame || (hasNoPaths(now) && hasNoPaths(before.generated)))
    return {
      change: { text: spec.text, generated: spec.generated, lineage: spec.lineage, clashCount: 0 },
      clashes: [],
    }
  const { tree, lineage, clashes, unplaced } = regenerate(
    followRenames(descriptionIn(spec.text), before, now, givenNames),
    before,
    keepNames(before.generated, now),
    (id) => choices[id] ?? otherwise,
  )
  const clashCount = clashes.filter(({ id }) => !(choices[id] ?? otherwise)).length
  return {
    change: {
      text: textFor(tree, spec.text),
      ...stored({ ...lineage, ...(givenNames.length > 0 && { givenNames }) }),
      clashCount,
    },
    clashes: describeClashes(clashes, tree),
    unplaced,
  }
}

export const specChanges = {
  /** By key where all three can be read, and else by line. */
  mergeFile(texts: { base: string; ours: string; theirs: string }, choices: Choices): MergedText {
    // Any structured name will do: a spec is JSON or YAML, whatever its file is called.
    const { text, clashes } = mergeFile('spec.yaml', texts, choices)
    return { text, clashes }
  },

  renamable(text: string, offset: number): { what: string; name: string } {
    const { what, name } = renamableAt(treeFor(text), offset)
    return { what, name }
  },

  rename: (text: string, offset: number, name: string): string =>
    textFor(renamableAt(treeFor(text), offset).rename(name), text),

  async conversionWarnings(spec: Files, format?: SpecFormat, version?: SpecVersion): Promise<string[]> {
    const tree = convertibleIn(spec.text)
    const converted = version ? await convertFiles(spec, version) : { tree, warnings: [] }
    const kept = format && format !== tree.format ? 0 : commentCount(converted.tree)
    const lost = commentCount(tree) - kept
    return [
      ...(lost > 0 ? [`${plural(lost, 'comment')} will be left out.`] : []),
      ...converted.warnings.map(({ path, message }) => `${path.join(' › ')}: ${message}`),
    ]
  },

  inFormat: (text: string, format: SpecFormat): string =>
    textOf(withoutMergeKeys(treeFor(text).root), format),

  /** What traffic gave is converted too, so that the next merge sees no edit in the conversion. */
  async inVersion(spec: Texts & Files, version: SpecVersion): Promise<Texts & SpecChange> {
    const convert = (document: unknown): Node => convertDocument(asNode(document), version).document
    const { tree, parts } = await convertFiles(spec, version)
    const text = textFor(tree, spec.text)
    // What has been learnt stays as it is, so that only the spelling changes.
    if (spec.generated === '{}')
      return {
        text,
        parts,
        generated: '{}',
        lineage: JSON.stringify({ ...writtenLineageOf(spec), learnt: [] }),
      }
    const { generated, base, ownPaths } = lineageOf(spec)
    return {
      text,
      parts,
      ...stored({
        generated: generated.openapi ? convert(generated) : generated,
        base: base && convert(base),
        ownPaths,
      }),
    }
  },
}
