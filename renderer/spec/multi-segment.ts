// Swagger UI escapes the slashes in every path parameter, and knows neither `{+name}` nor `{name+}`.
import { spansSegments, withoutPlus } from '../../shared/multi-segment'

type Parameter = Record<string, unknown> & { name?: string }
type Holder = { parameters?: Parameter[] }

/** What Swagger UI builds a request from. */
export interface RequestOptions {
  spec: { paths?: Record<string, Holder & Record<string, unknown>> }
  pathName: string
  method: string
  operationId?: string
  /** By place and name, such as `path.id`. */
  parameters?: Record<string, unknown>
}

/** Writes the parameters that span segments into the path, and leaves the others to Swagger UI. */
export function withSegmentsFilled(options: RequestOptions): RequestOptions {
  const { spec, pathName, method, parameters = {} } = options
  const pathItem = spec.paths?.[pathName]
  const operation = pathItem?.[method] as Holder | undefined
  const declared = [operation, pathItem].flatMap((each) => each?.parameters ?? [])
  const filled = pathName.replace(/\{([^{}]*)\}/g, (whole, written: string) => {
    const name = withoutPlus(written)
    const parameter = declared.find((each) => each.in === 'path' && withoutPlus(String(each.name)) === name)
    const value = parameters[`path.${parameter?.name}`]
    if (value === undefined || !spansSegments(pathName, name, parameter)) return whole
    return String(value).split('/').map(encodeURIComponent).join('/')
  })
  if (filled === pathName) return options
  // The operation is found by its id, which Swagger UI may have made from the path.
  const operationId = 'tried'
  const paths = { [filled]: { ...pathItem, [method]: { ...operation, operationId } } }
  return { ...options, spec: { ...spec, paths }, pathName: filled, operationId }
}
