// Whether a write may be sent: it must make something new, or be confined to what the probe has made.
import { inputText } from '../../../shared/proofs'
import type { Binding, Bound } from './bound'
import type { Catalogue } from './catalogue'
import { onlyAsks } from './effects'
import { looksLikeId } from './fresh-values'
import { isRead } from './recording'
import { isAtOrBelow, slotsOf, type Slot } from './route'

/** Why it must not be sent, if it must not. */
export function objectionTo(
  { sample: { operation }, request, bindings, selectors, dropped }: Bound,
  catalogue: Catalogue,
): string | undefined {
  if (isRead(operation.method) || onlyAsks(operation)) return undefined
  if (request.opaque && /xml|json|graphql|yaml|csv|protobuf/i.test(request.contentType ?? ''))
    return 'Its body may name existing things, in a format that the probe cannot change.'
  const slots = slotsOf(operation).filter(({ isScope }) => !isScope)
  const bindingOf = ({ pattern }: Slot): Binding => bindings.get(pattern)!
  const notOwn = ({ name }: Slot): string =>
    `Its {${name}} names something that the probe cannot make itself.`
  const first = slots.findIndex((slot) => bindingOf(slot).kind === 'own')
  if (first < 0) {
    // Something new may be put into a parent that is not the probe's, if it can be taken out again.
    const mayCreate = slots.length === 0 || catalogue.removersOf(operation).length > 0
    if (catalogue.creates(operation) && operation.method === 'POST' && mayCreate) return undefined
    if (slots[0]) return notOwn(slots[0])
    const [other] = dropped
    if (other) return `${inputText(other)} names something that the probe cannot make itself.`
    return selectors.size > 0 ? undefined : 'It may change what is there already.'
  }
  const { resource } = bindingOf(slots[first]!)
  const isMadeIn = (slot: Slot): boolean =>
    resource
      ? isAtOrBelow(resource.exchange.request.path, bindingOf(slot).path)
      : catalogue.removersOf(operation).length > 0
  // A name below the probe's own resource is part of that. An id may be looked up without regard to the path.
  const stray =
    slots.slice(0, first).find((slot) => !isMadeIn(slot)) ??
    slots
      .slice(first)
      .find((slot) => bindingOf(slot).kind === 'foreign' && looksLikeId(bindingOf(slot).value))
  return stray && notOwn(stray)
}

/** Without its selector, a request such as `DELETE /pets?id=7` may act on everything. */
export function mayChange({ selectors }: Bound, input: string): boolean {
  return ![...selectors.keys()].some(
    (selector) => selector === input || selector.startsWith(input === 'body' ? 'body ' : `${input}/`),
  )
}
