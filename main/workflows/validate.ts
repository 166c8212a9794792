import { toWharfError } from '../../shared/errors'
import type { ValidatedFile, ValidationReport } from '../../shared/review'
import { asText } from '../openapi/document/nodes'
import { countOperations } from '../openapi/document/operations'
import { validateSpec } from '../openapi/validate/validate-spec'
import { specsIn } from './find-specs'
import { openSpec, type OpenSpecOptions } from './open-spec'

/** Validates files, and the descriptions in folders. A file that is part of one is checked as that part. */
export async function validateLocations(
  locations: readonly string[],
  options: OpenSpecOptions = {},
): Promise<ValidationReport> {
  const files: ValidatedFile[] = []
  const passedOver = new Set<string>()
  const validate = async (location: string): Promise<ValidatedFile> => {
    const spec = await openSpec(location, options)
    for (const part of spec.files) passedOver.delete(part)
    return {
      location,
      version: asText(spec.document?.openapi ?? spec.document?.swagger),
      operations: countOperations(spec.document ?? {}),
      problems: validateSpec(spec),
    }
  }
  for (const given of locations) {
    // Among several, one that cannot be had must not hide the results of the others.
    try {
      const folder = await specsIn(given, options)
      if (!folder) files.push(await validate(given))
      for (const other of folder?.others ?? []) passedOver.add(other)
      for (const location of folder?.specs ?? [])
        files.push(await validate(location).catch((thrown: unknown) => unreadable(location, thrown)))
    } catch (thrown) {
      if (locations.length === 1) throw thrown
      files.push(unreadable(given, thrown))
    }
  }
  return { files, passedOver: [...passedOver] }
}

function unreadable(location: string, thrown: unknown): ValidatedFile {
  const { message } = toWharfError(thrown, location)
  const start = { line: 1, column: 1, endLine: 1, endColumn: 2 }
  return {
    location,
    operations: 0,
    problems: [{ severity: 'error', message, path: [], file: location, ...start }],
  }
}
