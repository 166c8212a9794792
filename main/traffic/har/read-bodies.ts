import { isObject } from '../../../shared/exact-json'
import {
  headerValue,
  mediaTypeOf,
  type Body,
  type ExchangeRequest,
  type ExchangeResponse,
} from '../../../shared/exchange'
import { isJson, isJsonMediaType } from '../../../shared/json-text'
import {
  bodyFromBytes,
  formBody,
  mayHaveBody,
  unpackIfPacked,
  withoutByteOrderMark,
  type FormField,
} from '../bodies'
import { fieldsOf, listOf, optionalAmount, optionalText, textOf, type Fields } from '../lenient-fields'

type Message = ExchangeRequest | ExchangeResponse

/** Firefox can leave a form's own headers in front of it. */
const UPLOAD_HEADERS = /^Content-Type: .*\r?\n(?:Content-Length: .*\r?\n)?\r?\n/

/** Sets `body`, and `contentType` where no header gave it. */
export function readRequestBody(request: ExchangeRequest, fields: Fields): void {
  const postData = fieldsOf(fields.postData)
  const contentType = request.contentType ?? declaredType(postData)
  const size = optionalAmount(fields.bodySize)
  // HTTP Toolkit keeps what is not text in `_content`.
  const content = isObject(fields._content) && !postData.text ? fields._content : postData
  const body = readContent(content, request, contentType, size)
  if (body?.text?.startsWith('Content-Type: ') && /^multipart|urlencoded/.test(contentType ?? ''))
    body.text = body.text.replace(UPLOAD_HEADERS, '')
  const params = body ? [] : listOf(postData.params)
  if (body) Object.assign(request, { contentType, body })
  else if (params.length > 0) Object.assign(request, formBody(params.map(readFormField), contentType))
  else {
    const sent = size || declaredLength(request)
    if (sent || fields._requestBodyStatus) Object.assign(request, { contentType, body: unknownBody(sent) })
  }
}

/** Sets `body`, and `contentType` where no header gave it. */
export function readResponseBody(response: ExchangeResponse, fields: Fields, method: string): void {
  const content = fieldsOf(fields.content)
  const size = optionalAmount(content.size)
  if (response.status > 0) response.contentType ??= declaredType(content)
  response.body = readContent(content, response, response.contentType, size)
  if (response.body || !mayHaveBody(response.status, method)) return
  const length = size || declaredLength(response)
  const isEmpty = length === 0 || (!length && (content.text === '' || !response.contentType))
  if (!isEmpty) response.body = unknownBody(size)
}

function unknownBody(size: number | undefined): Body {
  return size ? { size } : {}
}

/** Browsers write `x-unknown` where there was no type. */
function declaredType({ mimeType }: Fields): string | undefined {
  return typeof mimeType === 'string' && mimeType.includes('/') ? mimeType : undefined
}

function declaredLength({ headers }: Message): number | undefined {
  return optionalAmount(headerValue(headers, 'content-length'))
}

function readFormField(param: unknown): FormField {
  const { name, value, fileName, contentType } = fieldsOf(param)
  return {
    name: textOf(name),
    value: textOf(value),
    fileName: optionalText(fileName),
    contentType: optionalText(contentType),
  }
}

/** Firefox sometimes labels plain text as base64. */
function isMislabelled(text: string, contentType: string | undefined): boolean {
  if (/[^\w+/=\r\n-]/.test(text)) return true
  return text.length < 32 && isJsonMediaType(mediaTypeOf(contentType)) && isJson(text)
}

function readContent(
  content: Fields,
  { headers }: Message,
  contentType: string | undefined,
  size: number | undefined,
): Body | undefined {
  const text = textOf(content.text)
  if (text === '') return content._omitted ? unknownBody(size) : undefined
  const isBase64 =
    /^base64$/i.test(textOf(content.encoding ?? content._encoding)) && !isMislabelled(text, contentType)
  const body = isBase64
    ? bodyFromBytes(
        unpackIfPacked(Buffer.from(text, 'base64'), headerValue(headers, 'content-encoding')),
        contentType,
      )
    : { text: withoutByteOrderMark(text) }
  if (!body || !isTruncated(body, content, contentType, size)) return body
  return { ...body, size, truncated: true }
}

/** Firefox keeps this much of a body, and does not say when there was more. */
const BROWSER_BODY_LIMIT = 1024 * 1024

/** Declared sizes are often wrong, so a short body counts as truncated only with further evidence. */
function isTruncated(body: Body, content: Fields, contentType?: string, size: number = 0): boolean {
  if (content._truncated === true || /truncated/i.test(textOf(content.comment))) return true
  const text = body.text!
  if (body.encoding || size <= text.length) return false
  if (!isJsonMediaType(mediaTypeOf(contentType)))
    return text.length === BROWSER_BODY_LIMIT || Buffer.byteLength(text) === BROWSER_BODY_LIMIT
  // Parsing every such body would double the time of reading.
  const looksWhole = size < BROWSER_BODY_LIMIT && /^(?:\{\}|\[\])$/.test(text[0]! + text.trimEnd().at(-1))
  return !looksWhole && size > Buffer.byteLength(text) && !isJson(text)
}
