import { HTTP_TOKEN } from '../../../shared/exchange'
import { METHODS_SINCE_3_2 } from '../document/grammar'
import { asList, asNode, isExtension, type Node } from '../document/nodes'
import { declaredParameters, operationsIn, parameterKey, parameterNamesIn } from '../document/operations'
import {
  isIgnoredParameter,
  operationsOfItem,
  parametersOf,
  templateKey,
  type Operation,
} from '../document/operations'
import { forbidTogether, quotedList, requireOneOf, warnOfIgnored, type Validation } from './context'
import { checkSecurity } from './security-rules'

const STYLES: Record<string, string[]> = {
  path: ['simple', 'label', 'matrix'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  header: ['simple'],
  cookie: ['form'],
}

export function checkPaths(paths: Node, validation: Validation): void {
  const seen = new Map<string, string>()
  for (const template of Object.keys(paths)) {
    if (isExtension(template)) continue
    const names = parameterNamesIn(template)
    const key = templateKey(template)
    const twin = seen.get(key)
    seen.set(key, template)
    if (!template.startsWith('/')) validation.error('A path must start with "/".', template)
    else if (/[{}]/.test(key.replaceAll('{}', '')) || names.includes(''))
      validation.error('Braces in a path must enclose the name of a parameter.', template)
    else if (new Set(names).size < names.length)
      validation.error('This path names a parameter twice.', template)
    else if (template.includes('?'))
      validation.warn('A query belongs in "parameters", not in the path.', template)
    // The standard forbids this, but large published descriptions do it, and its own schema lets them.
    if (twin) validation.warn(`This differs from ${twin} only in the names of its parameters.`, template)
  }
  for (const operation of operationsIn(validation.references, paths, ['paths']))
    checkTemplate(operation, validation)
}

function checkTemplate(operation: Operation, validation: Validation): void {
  const { template, node, item } = operation
  const names = parameterNamesIn(template)
  const parameters = parametersOf(validation.references, operation)
  const declared = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => name)
  for (const name of declared)
    if (!names.includes(name))
      validation.report('error', `The path parameter "${name}" is not in ${template}.`, operation.path)
  const isUnknown = (value: unknown): boolean => validation.references.follow(value).node.in === undefined
  for (const name of names)
    if (
      !declared.includes(name) &&
      ![...asList(node.parameters), ...asList(item.node.parameters)].some(isUnknown)
    )
      validation.report('error', `The path parameter "${name}" is not declared.`, operation.path)
}

/** Also in webhooks, callbacks and components, which have no template. */
function checkWholeQuery(item: Node, validation: Validation): void {
  const own = { node: item, path: [...validation.path] }
  const operations = operationsOfItem(own, '')
  const lists = operations.map((each) => [each.path, parametersOf(validation.references, each)] as const)
  if (operations.length === 0) lists.push([own.path, declaredParameters(validation.references, own)])
  for (const [path, parameters] of lists) {
    const inQuery = parameters.filter((parameter) => parameter.in.startsWith('query'))
    if (inQuery.length > 1 && inQuery.some((parameter) => parameter.in === 'querystring'))
      validation.report('error', 'A "querystring" parameter allows no other for the query.', path)
  }
}

/** OpenAPI demands it from 3.2 on, and HTTP always has. */
export function checkToken(name: string, what: string, validation: Validation, ...inside: string[]): void {
  if (!HTTP_TOKEN.test(name))
    validation[validation.version === '3.2' ? 'error' : 'warn'](
      `HTTP allows no ${what} named "${name}".`,
      ...inside,
    )
}

export function checkHeaderNames({ headers }: Node, validation: Validation): void {
  for (const name of Object.keys(asNode(headers))) checkToken(name, 'header', validation, 'headers', name)
}

export function checkPathItem(item: Node, validation: Validation): void {
  checkRepeatedParameters(item, validation)
  if (validation.version === '3.2') checkWholeQuery(item, validation)
  for (const method of Object.keys(asNode(item.additionalOperations)))
    if (METHODS_SINCE_3_2.some((name) => name.toUpperCase() === method))
      validation.error(
        `${method} has a field of its own: "${method.toLowerCase()}".`,
        'additionalOperations',
        method,
      )
    else checkToken(method, 'method', validation, 'additionalOperations', method)
}

export function checkOperation(operation: Node, validation: Validation): void {
  const { operationId, responses } = operation
  checkRepeatedParameters(operation, validation)
  checkSecurity(operation, validation)
  if (responses === undefined && validation.version !== '2.0')
    validation[validation.version === '3.0' ? 'error' : 'warn']('"responses" is missing from an operation.')
  if (typeof operationId !== 'string') return
  if (validation.operationIds.has(operationId))
    validation.error(`Another operation has the id "${operationId}".`, 'operationId')
  validation.operationIds.add(operationId)
}

function checkRepeatedParameters(node: Node, validation: Validation): void {
  if (asList(node.parameters).length < 2) return
  const seen = new Set<string>()
  for (const parameter of declaredParameters(validation.references, { node, path: [] })) {
    const key = parameterKey(parameter)
    if (seen.has(key))
      validation.error(`The ${parameter.in} parameter "${parameter.name}" is there twice.`, 'parameters')
    seen.add(key)
  }
}

export function checkParameter(parameter: Node, validation: Validation): void {
  const place = String(parameter.in)
  checkSerialisation(parameter, place, validation)
  if (place === 'path' && parameter.required !== true)
    validation.error('A path parameter needs "required: true".')
  if (place !== 'path') warnOfIgnored(parameter, validation, ['x-multi-segment'], 'outside a path')
  else if (typeof (parameter['x-multi-segment'] ?? false) !== 'boolean')
    validation.warn('"x-multi-segment" counts only if it is true, without quotes.', 'x-multi-segment')
  if (place === 'header' && typeof parameter.name === 'string')
    checkToken(parameter.name, 'header', validation, 'name')
  if (place === 'path' && /[{}]/.test(String(parameter.name)))
    validation.error('The name of a path parameter has no braces.', 'name')
  if (isIgnoredParameter({ in: place, name: String(parameter.name) }))
    validation.warn(`A header parameter named "${parameter.name}" is ignored.`, 'name')
  if (place !== 'querystring') return
  if (validation.version !== '3.2') validation.error('"querystring" needs OpenAPI 3.2 or later.', 'in')
  else if (parameter.content === undefined) validation.error('A "querystring" parameter needs "content".')
}

export function checkSerialisation(node: Node, place: string, validation: Validation): void {
  requireOneOf(node, validation, 'schema', 'content')
  forbidTogether(node, validation, 'example', 'examples')
  if (node.content !== undefined && Object.keys(asNode(node.content)).length !== 1)
    validation.error('"content" must have exactly one media type here.', 'content')
  if (node.content !== undefined)
    warnOfIgnored(node, validation, ['style', 'explode', 'allowReserved'], 'beside "content"')
  if (place !== 'query' && node.allowEmptyValue === true)
    warnOfIgnored(node, validation, ['allowEmptyValue'], 'outside a query')
  if (typeof node.style !== 'string' || !Object.hasOwn(STYLES, place)) return
  const styles = place === 'cookie' && validation.version === '3.2' ? ['form', 'cookie'] : STYLES[place]!
  if (!styles.includes(node.style))
    validation.error(`In a ${place}, "style" must be ${quotedList(styles)}.`, 'style')
}

export function checkResponses(responses: Node, validation: Validation): void {
  const statuses = Object.keys(responses).filter((key) => !isExtension(key))
  if (statuses.length === 0) validation.error('"responses" needs at least one response.')
  for (const status of statuses)
    if (!/^(?:[1-5](?:\d\d|XX)|default)$/.test(status))
      validation.error(
        `"${status}" must be a status such as "200", a range such as "4XX", or "default".`,
        status,
      )
}
