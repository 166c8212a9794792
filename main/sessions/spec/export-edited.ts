import type { SessionInfo } from '../../../shared/calls/sessions'
import type { SpecFormat, SpecVersion } from '../../../shared/calls/spec'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import { describeProblem, isError } from '../../../shared/spec-problems'
import { changedOutside, replaceFile } from './file-access'
import { editedSpec } from './session-description'
import { unsavedParts, withChange } from './stored-files'
import { specChanges } from './spec-changes'
import { versionIn } from '../store/specs'
import type { ExampleMode } from '../../../shared/secrets/personal/kinds'
import type { Database } from '../../base/database'
import { countOperations } from '../../openapi/document/operations'
import { specText } from '../../openapi/document/spec-text'
import { validateSpec } from '../../openapi/validate/validate-spec'
import { isSameLocation } from '../../storage/same-location'
import { refuseOverwritingInput } from '../../workflows/write-output'

export interface Export {
  text: string
  /** What it holds, such as `12 endpoints`. */
  summary: string
}

interface ExportOptions {
  /** Absent for standard output. */
  output?: string
  format: SpecFormat
  version?: SpecVersion
  /** For the examples that traffic gave, in place of the session's choice. */
  examples?: ExampleMode
  home: string
  onWarning(message: string): void
}

/**
 * What the session's Spec tab shows, or nothing if that is just what traffic gives. Exporting to the linked file is
 * saving, so the parts that have changed are written here.
 */
export async function exportEdited(
  database: Database,
  session: SessionInfo,
  { output, format, version, examples, home, onWarning }: ExportOptions,
): Promise<Export | undefined> {
  const edited = await editedSpec(database, home, session, onWarning, examples)
  if (!edited) return undefined
  const { spec, loaded, diverged } = edited
  const { document, files } = loaded
  refuseOverwritingInput(output, files.slice(1))
  const isSaving =
    output !== undefined && spec.fileLocation !== null && isSameLocation(output, spec.fileLocation)
  if (isSaving && diverged[0]) throw changedOutside(diverged[0])
  const errors = validateSpec(loaded, { warnings: false }).filter(isError)
  if (errors[0]) onWarning(`It has ${plural(errors.length, 'error')}. ${describeProblem(errors[0])}`)

  const staysInFolder = output !== undefined && isSameLocation(folderOf(output), folderOf(files[0]!))
  const newVersion = version === versionIn(spec.text) ? undefined : version
  const needsOtherParts = unsavedParts(spec).length > 0 || newVersion !== undefined
  const isBundled = files.length > 1 && !isSaving && (!staysInFolder || needsOtherParts)
  if (isBundled) onWarning(`Its ${files.length} files are joined into one, without comments.`)
  let text = isBundled ? specText(document, format) : spec.text
  const newFormat = isBundled || format === loaded.format ? undefined : format
  const source = { ...spec, text, parts: isBundled ? {} : spec.parts, generated: '{}', lineage: null }
  if (newVersion || newFormat)
    for (const warning of await specChanges.conversionWarnings(source, newFormat, newVersion))
      onWarning(warning)
  const converted = newVersion ? withChange(source, await specChanges.inVersion(source, newVersion)) : source
  text = converted.text
  if (newFormat) text = specChanges.inFormat(text, newFormat)
  for (const file of isSaving ? unsavedParts(converted) : []) {
    await replaceFile(home, file, converted.parts[file]!.text, spec.parts[file])
    onWarning(`${file} has changed with it, and is written too.`)
  }
  return {
    text,
    summary: `${plural(countOperations(document), 'endpoint')}, with your edits`,
  }
}

function folderOf(location: string): string {
  return splitLocation(location).parent || '.'
}
