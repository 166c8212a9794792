import type { EndpointLink, EndpointLinks, Link } from '../../../shared/links'
import type { ApiModel, Operation } from '../../inference/model'

/** Where an operation's inputs come from, and which operations use what it gives. */
export function endpointLinks({ operations }: ApiModel, operation: Operation): EndpointLinks {
  const byId = new Map(operations.map((each) => [each.id, each]))
  const shown = (link: Link, { id, method, path }: Operation): EndpointLink => ({
    ...link,
    endpoint: { id, method, path },
  })
  return {
    sources: (operation.links ?? []).map((link) => shown(link, byId.get(link.from)!)),
    uses: operations.flatMap((user) =>
      user === operation
        ? []
        : (user.links ?? []).filter(({ from }) => from === operation.id).map((link) => shown(link, user)),
    ),
  }
}
