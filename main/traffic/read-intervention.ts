// What proxy rules did to an exchange, as Wharf's own fields in HAR and IR hold it.
import { isObject } from '../../shared/exact-json'
import type { Body, ExchangeRequest, ExchangeResponse, Intervention, Pair } from '../../shared/exchange'
import {
  fieldsOf,
  listOf,
  optionalAmount,
  optionalText,
  statusOf,
  textOf,
  type Fields,
} from './lenient-fields'

export function readIntervention(value: unknown): Intervention | undefined {
  if (!isObject(value)) return undefined
  return {
    rules: listOf(value.rules).map(textOf),
    isMadeUp: value.isMadeUp ? true : undefined,
    request: isObject(value.request) ? readRequest(value.request) : undefined,
    response: isObject(value.response) ? readResponse(value.response) : undefined,
  }
}

function readRequest(fields: Fields): ExchangeRequest {
  return {
    method: textOf(fields.method).toUpperCase() || 'GET',
    scheme: fields.scheme === 'http' || fields.scheme === 'https' ? fields.scheme : undefined,
    host: optionalText(fields.host),
    path: textOf(fields.path) || '/',
    query: readPairs(fields.query),
    ...readMessage(fields),
  }
}

function readResponse(fields: Fields): ExchangeResponse {
  return {
    status: statusOf(fields.status),
    statusText: optionalText(fields.statusText),
    ...readMessage(fields),
  }
}

function readMessage({ headers, contentType, body }: Fields): Omit<ExchangeResponse, 'status'> {
  return {
    headers: readPairs(headers),
    contentType: optionalText(contentType),
    body: isObject(body) ? readBody(fieldsOf(body)) : undefined,
  }
}

function readBody({ text, encoding, size, truncated }: Fields): Body {
  return {
    text: typeof text === 'string' ? text : undefined,
    encoding: encoding === 'base64' ? encoding : undefined,
    size: optionalAmount(size),
    truncated: truncated ? true : undefined,
  }
}

function readPairs(list: unknown): Pair[] {
  return listOf(list).map((pair) => [textOf(listOf(pair)[0]), textOf(listOf(pair)[1])])
}
