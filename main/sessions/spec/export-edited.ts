import type { SessionInfo } from '../../../shared/calls/sessions'
import type { SpecFormat, SpecVersion } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import { describeProblem, isError } from '../../../shared/spec-problems'
import { editedSpec, type EditedSpec } from './session-description'
import { specChanges } from './spec-changes'
import { versionIn } from '../store/specs'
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
  home: string
  onWarning(message: string): void
}

/** What the session's Spec tab shows, or nothing if that is just what traffic gives. */
export async function exportEdited(
  database: Database,
  session: SessionInfo,
  { output, format, version, home, onWarning }: ExportOptions,
): Promise<Export | undefined> {
  const spec = await editedSpec(database, home, session, onWarning)
  if (!spec) return undefined
  const { document, files } = spec.loaded
  refuseOverwritingInput(output, files.slice(1))
  refuseLosingChanges(spec, output)
  const errors = validateSpec(spec.loaded, { warnings: false }).filter(isError)
  if (errors[0]) onWarning(`It has ${plural(errors.length, 'error')}. ${describeProblem(errors[0])}`)

  const staysInFolder = output !== undefined && isSameLocation(folderOf(output), folderOf(files[0]!))
  const isBundled = files.length > 1 && !staysInFolder
  if (isBundled) onWarning(`Its ${files.length} files are joined into one, without comments.`)
  let text = isBundled ? specText(document, format) : spec.text
  const newVersion = version === versionIn(text) ? undefined : version
  const newFormat = isBundled || format === spec.loaded.format ? undefined : format
  if (newVersion || newFormat)
    specChanges.conversionWarnings(text, newFormat, newVersion).forEach((each) => onWarning(each))
  if (newVersion) text = specChanges.inVersion({ text, generated: '{}', lineage: null }, newVersion).text
  if (newFormat) text = specChanges.inFormat(text, newFormat)
  return {
    text,
    summary: `${plural(countOperations(document), 'endpoint')}, with your edits`,
  }
}

function folderOf(location: string): string {
  return splitLocation(location).parent || '.'
}

function refuseLosingChanges({ file }: EditedSpec, output: string | undefined): void {
  if (file?.hasOtherChanges && output !== undefined && isSameLocation(output, file.location))
    throw new WharfError('conflict', `${output} was changed outside Wharf, so it has not been overwritten.`)
}
