// Gives a recorded request's path parameters the values of fresh resources.
import type { Link } from '../../../shared/links'
import type { Binding, Bindings, Bound, Resource } from './bound'
import type { Need } from './catalogue'
import { nounOf, valuesOfOutput } from './identity'
import { isRead } from './recording'
import { isSameThing } from './ownership'
import { FilledPath, patternOf, slotsOf, type Slot } from './route'
import type { Supplied, Supply } from './supply'
import { isAccepted } from './verdict'

export async function bindPath(scene: Supply, bound: Bound, inherited: Bindings): Promise<void> {
  const { sample, bindings, request } = bound
  const { operation } = sample
  const { catalogue, fresh } = scene.bench
  const slots = slotsOf(operation)
  const [recorded, path] = [new FilledPath(operation, request.path), new FilledPath(operation, request.path)]
  const linksOf = ({ name }: Slot): Link[] =>
    (operation.links ?? []).filter(({ input }) => input.in === 'path' && input.name === name)
  const give = (slot: Slot, binding: Omit<Binding, 'path'>): void => {
    if (binding.value !== path.get(slot)) path.set(slot, binding.value)
    bindings.set(slot.pattern, { ...binding, path: path.upTo(slot) })
  }
  let scopes: Slot[] = []
  /** The `{owner}` of `/repos/{owner}/{repo}` must be that of the very repository. */
  const giveScopes = (resource?: Resource): void => {
    for (const scope of scopes) {
      const [linked] = linksOf(scope).flatMap(({ output }) =>
        resource && !output.name.includes('*') ? valuesOfOutput(output, resource.exchange) : [],
      )
      const value = recorded.get(scope)
      const known = inherited.get(scope.pattern) ?? resource?.bindings.get(scope.pattern)
      give(scope, known ?? { kind: 'foreign', value: String(linked ?? scene.renames.get(value) ?? value) })
    }
  }

  async function bindSlot(slot: Slot): Promise<Omit<Binding, 'path'>> {
    const value = recorded.get(slot)
    const known = inherited.get(slot.pattern)
    giveScopes()
    if (known) return known
    if (catalogue.creates(operation) && slot.pattern === patternOf(operation)) {
      bound.renames.set(value, String(fresh.like(value)))
      if (fresh.has(bound.renames.get(value)!)) return { kind: 'own', value: bound.renames.get(value)! }
    }
    const need: Need = { value, name: slot.name, nouns: [slot.noun], links: linksOf(slot), sample }
    const before = new Map(
      [...bindings].filter(([pattern]) => !scopes.some((scope) => scope.pattern === pattern)),
    )
    for await (const supplied of scene.supply(need, before)) {
      const binding = { kind: 'own', value: String(supplied.value), resource: supplied.resource } as const
      giveScopes(supplied.resource)
      give(slot, binding)
      if (await leadsTo(scene, slot, path.upTo(slot), supplied)) return binding
    }
    giveScopes()
    const found = await scene.lookUp(need, bindings, !isRead(operation.method))
    return { kind: found?.isInside ? 'inside' : 'foreign', value: String(found?.value ?? value) }
  }

  for (const slot of slots) {
    if (slot.isScope) scopes.push(slot)
    else {
      give(slot, await bindSlot(slot))
      scopes = []
    }
  }
  request.path = path.toString()
}

/** A number may belong to another thing as well, so the server is asked where that can be done. */
async function leadsTo(
  { bench, only }: Supply,
  slot: Slot,
  path: string,
  supplied: Supplied,
): Promise<boolean> {
  const { value, resource, isIdentity, supplier } = supplied
  if (!isIdentity || bench.fresh.has(value)) return isIdentity
  const getter = bench.catalogue.operation(`GET ${slot.pattern}`)
  if (!getter)
    return (
      slot.noun === nounOf(resource.sample.operation) && (supplier.evidence !== 'name' || resource.hasOneId)
    )
  if (!resource.addresses.has(path)) {
    const step = { purpose: 'to make sure that it is the fresh resource', isCleanUp: only !== undefined }
    const exchange = await bench.read(path, resource.sample, getter, step)
    const isIt = isAccepted(exchange.response) && isSameThing(resource, getter, exchange, bench.fresh)
    if (isIt || exchange.response.status < 429) resource.addresses.set(path, isIt || bench.sender.isRehearsal)
  }
  return resource.addresses.get(path) ?? false
}
