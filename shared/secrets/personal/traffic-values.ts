// Meets each value of an exchange with all that is known of its place, which a pass over tokens cannot give.
import { isObject } from '../../exact-json'
import type { Body, Exchange } from '../../exchange'
import { originalExchange } from '../../intervention'
import { nestsTooDeep } from '../../json-text'
import { maskExchange } from '../exchange'
import { Walk } from '../walk'
import type { Place } from './kinds'
import { holderOf, holderOfPath } from './vocabulary'

export interface ValueVisitor {
  value(value: string, place: Place): void
  keys(keys: readonly string[]): void
}

export function visitValues(exchange: Exchange, visitor: ValueVisitor): void {
  const { request, response, frames } = exchange
  const outer = holderOfPath(request.path)
  const unlessJson = (body: Body | undefined): Body | undefined => {
    const parsed = body && !body.encoding ? parseJson(body.text ?? '') : undefined
    if (parsed === undefined) return body
    visitJson(parsed, { name: '', holder: outer }, visitor)
    return undefined
  }
  const rest = {
    request: { ...request, body: unlessJson(request.body) },
    response: { ...response, body: unlessJson(response.body) },
    frames: frames?.filter(({ body }) => unlessJson(body)),
  }
  // Every other format is read by the walk that masks it.
  const walk = new Walk({
    replace: (value, { name, holder, place }) =>
      void visitor.value(value, { name, holder: place === 'header' ? '' : holderOf(holder, outer) }),
  })
  maskExchange(walk, rest)
  const original = exchange.intervention && originalExchange(exchange)
  if (original) visitValues(original, visitor)
}

function parseJson(text: string): unknown {
  if (!/^\s*[[{]/.test(text) || nestsTooDeep(text)) return undefined
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function visitJson(value: unknown, place: Place, visitor: ValueVisitor): void {
  if (typeof value === 'string' || typeof value === 'number') visitor.value(String(value), place)
  else if (Array.isArray(value)) for (const item of value) visitJson(item, place, visitor)
  else if (isObject(value)) {
    const siblings = Object.keys(value)
    const holder = holderOf(place.name, place.holder ?? '')
    visitor.keys(siblings)
    for (const name of siblings) visitJson(value[name], { name, holder, siblings }, visitor)
  }
}
