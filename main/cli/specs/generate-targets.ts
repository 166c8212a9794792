import { WharfError } from '../../../shared/errors'
import { formatOfName } from '../../openapi/document/spec-text'
import { OPENAPI_VERSIONS, type DocumentFormat, type OpenApiVersion } from '../../openapi/generate'

export interface TargetFlags {
  output?: string
  format?: DocumentFormat | 'auto'
  version: OpenApiVersion
  versions?: OpenApiVersion[]
  allVersions?: boolean
}

/** One document to write. Without a location, it goes to standard output. */
export interface Target {
  version: OpenApiVersion
  format: DocumentFormat
  location?: string
}

/** With several versions, `api.yaml` becomes `api-3.0.3.yaml`, `api-3.1.0.yaml` and so on. */
export function targetsOf({ output, format: asked, version, versions, allVersions }: TargetFlags): Target[] {
  const location = output === '-' ? undefined : output
  const format = asked && asked !== 'auto' ? asked : formatOfName(location)
  const several = allVersions ? (Object.keys(OPENAPI_VERSIONS) as OpenApiVersion[]) : versions
  if (!several) return [{ version, format, location }]
  if (!location)
    throw new WharfError(
      'usage',
      'Each version goes in its own file, so --output is needed, such as -o api.yaml.',
    )
  const [, stem, ending = `.${format}`] = /^(.*?)(\.(?:json|ya?ml)(?:\.\w+)?)?$/is.exec(
    /[/\\]$/.test(location) ? `${location}openapi` : location,
  )!
  return [...new Set(several)].map((each) => ({
    version: each,
    format,
    location: `${stem}-${OPENAPI_VERSIONS[each]}${ending}`,
  }))
}
