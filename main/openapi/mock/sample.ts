import { asNode, asText, setField, type Node } from '../document/nodes'
import { referenceTo } from '../document/references'
import { checkValue, travels } from '../schemas/check'
import { isViolation } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'
import { valueKey, type Variant } from '../schemas/variant'
import { sampleNumber, sampleString } from './sample-scalars'

/** Past these, only what is required is filled in. */
const GENEROUS = { depth: 6, values: 2000 }
/** Past these, nothing is. */
const MOST = { depth: 60, values: 100_000 }
const CHARACTERS_PER_VALUE = 100

/** Gives a value that fits a response schema: always the same one, made of the schema's examples where it can. */
export function sampleOf(schema: Schema): unknown {
  return new Sampler().value(schema, '', 0) ?? null
}

/** Its methods give `undefined` where no value can be made, as for an object that must contain itself. */
class Sampler {
  readonly #open: Variant[] = []
  #values = 0

  value(schema: Schema, name: string, index: number): unknown {
    if (++this.#values > MOST.values || this.#open.length > MOST.depth) return undefined
    const rank = (variant: Variant): number =>
      this.#open.includes(variant) ? 2 : variant.type === 'null' ? 1 : 0
    let fallback: unknown
    for (const variant of [...schema.variants].sort((a, b) => rank(a) - rank(b))) {
      const value = this.#valueOf(variant, schema, name, index)
      if (value === undefined) continue
      if (!fitsSeveralChoices(value, variant)) return value
      fallback ??= value
      if (this.#values > MOST.values / 2) break
    }
    return fallback
  }

  #valueOf(variant: Variant, schema: Schema, name: string, index: number): unknown {
    const given = this.#givenValue(variant, schema, index)
    if (given !== undefined) return given
    // One return to an open schema gives its required fields alone, which ends any chain that can end.
    if (this.#open.indexOf(variant) !== this.#open.lastIndexOf(variant)) return undefined
    this.#open.push(variant)
    const value = this.#make(variant, name, index)
    this.#open.pop()
    if (typeof value === 'string') this.#values += value.length / CHARACTERS_PER_VALUE
    return value
  }

  /** Authors' examples often do not fit their own schema. Those are passed over. */
  #givenValue(variant: Variant, schema: Schema, index: number): unknown {
    if (variant.type === 'null') return null
    const offered = [...variant.examples, variant.first('default'), ...(variant.values?.values() ?? [])]
    const fitting = new Map<string, unknown>()
    for (const value of offered) {
      if (value === undefined || value === null || fitting.size > index) continue
      if (fits(value, schema)) fitting.set(valueKey(value), value)
    }
    return [...fitting.values()][variant.values ? index % fitting.size : index]
  }

  get #isGenerous(): boolean {
    const isRepeat = this.#open.indexOf(this.#open.at(-1)!) < this.#open.length - 1
    return !isRepeat && this.#open.length <= GENEROUS.depth && this.#values < GENEROUS.values
  }

  #make(variant: Variant, name: string, index: number): unknown {
    switch (variant.type) {
      case 'object':
        return this.#object(variant, index)
      case 'array':
        return this.#array(variant, name)
      case 'string': {
        const content = variant.inner('contentSchema')
        return content ? JSON.stringify(this.value(content, name, index)) : sampleString(variant, name, index)
      }
      case 'integer':
      case 'number':
        return sampleNumber(variant, index)
      case 'boolean':
        return index % 2 === 0
      default:
        return {}
    }
  }

  #array(variant: Variant, name: string): unknown[] | undefined {
    const leading = [...variant.named('prefixItems').values()]
    const rest = variant.inner('items') ?? variant.inner('contains')
    const least = variant.bound('least')?.limit ?? 0
    const wanted = Math.max(least, leading.length, this.#isGenerous && rest && !rest.allowsAnything ? 1 : 0)
    const items: unknown[] = []
    while (items.length < Math.min(wanted, variant.bound('most')?.limit ?? Infinity)) {
      const item = this.value(leading[items.length] ?? rest ?? variant.set.of(true, []), name, items.length)
      if (item === undefined) break
      items.push(item)
    }
    return items.length >= least ? items : undefined
  }

  #object(variant: Variant, index: number): Node | undefined {
    const { properties, required, otherProperties, set } = variant
    const [least, most] = [variant.bound('least')?.limit ?? 0, variant.bound('most')?.limit ?? Infinity]
    const isGenerous = this.#isGenerous
    const other = otherProperties ?? set.of(true, [])
    const object: Node = {}
    let room = most - required.size
    let size = 0
    for (const name of new Set([...properties.keys(), ...required])) {
      const schema = properties.get(name) ?? other
      if (!travels(schema, 'response')) continue
      if (!required.has(name) && (!(isGenerous || size < least) || room-- <= 0)) continue
      const value = this.value(schema, name, index)
      if (value === undefined && required.has(name)) return undefined
      if (value === undefined) continue
      setField(object, name, value)
      size++
    }
    const isMap = properties.size === 0 && !other.allowsAnything && !variant.partWith('propertyNames')
    for (; size < Math.min(most, Math.max(least, Number(isMap && isGenerous))); size++) {
      const value = this.value(other, 'value', size)
      if (value === undefined) break
      object[`key${size + 1}`] = value
    }
    return withDiscriminator(object, variant)
  }
}

function fitsSeveralChoices(value: unknown, variant: Variant): boolean {
  // With a discriminator, clients go by that, whatever else the value fits.
  if (variant.first('discriminator')) return false
  return [...variant.named('oneOf').values()].filter((choice) => fits(value, choice)).length > 1
}

function fits(value: unknown, schema: Schema): boolean {
  return !checkValue(value, schema, { direction: 'response' }).some(isViolation)
}

/** The field that names the variant has to name this one. */
function withDiscriminator(object: Node, variant: Variant): Node {
  const { propertyName, mapping } = asNode(variant.first('discriminator'))
  const field = asText(propertyName)
  if (field === undefined || variant.properties.get(field)?.variants[0]?.values?.size === 1) return object
  const names = variant.parts.flatMap(({ node, path }) =>
    path.length === 3 && !node.discriminator ? [String(path[2])] : [],
  )
  const means = (target: unknown): boolean =>
    names.some((name) => target === name || target === referenceTo(['components', 'schemas', name]))
  const value = Object.entries(asNode(mapping)).find(([, target]) => means(target))?.[0] ?? names[0]
  const allowed = variant.properties.get(field)?.variants[0]?.values
  if (value !== undefined && (allowed?.has(valueKey(value)) ?? true)) setField(object, field, value)
  return object
}
