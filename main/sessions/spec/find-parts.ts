// Which files a description is split over. They come and go as its `$ref`s are edited.
import { isWebAddress } from '../../openapi/read/addresses'
import type { LoadedSpec } from '../../openapi/read/load'
import { isSaved, withPlainBreaks, type StoredSpec } from '../store/specs'
import { readFile, forEachFile } from './file-access'
import type { SpecChange } from './stored-files'

export interface NamedFiles {
  /** Without the main file and web addresses. Some may not exist. */
  files: string[]
  /** False while a text is broken, which hides the files that it names. */
  isComplete: boolean
}

export function filesNamedBy({ files, document, problems }: LoadedSpec): NamedFiles {
  return {
    files: files.slice(1).filter((file) => !isWebAddress(file)),
    isComplete: document !== undefined && !problems.some(({ severity }) => severity === 'error'),
  }
}

/** Stores the files that are newly named, and forgets those that are no longer named and have nothing unsaved. */
export async function changeForParts(
  home: string,
  { parts: known, fileLocation }: StoredSpec,
  { files, isComplete }: NamedFiles,
): Promise<Required<Pick<SpecChange, 'parts'>>> {
  const parts: SpecChange['parts'] = {}
  const named = new Set(files)
  for (const [file, part] of Object.entries(known))
    if (isComplete && !named.has(file) && isSaved(part)) parts[file] = null
  const added = fileLocation === null ? [] : files.filter((file) => !known[file])
  await forEachFile(added, async (file) => {
    // One that cannot be read is among the description's problems, with the reason.
    const now = await readFile(home, file, { root: fileLocation! }).catch(() => undefined)
    if (now) parts[file] = { ...now, text: withPlainBreaks(now.fileText) }
  })
  return { parts }
}
