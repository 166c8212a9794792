import { formatBytes, plural } from '../../../shared/format'
import { otherSide, type Conflict, type Side, type Sides } from '../../../shared/sync'
import type { SideTitle } from '../../merge/side-heading'
import { formatDateTime } from '../../locations/file-columns'
import { Badge } from '../../ui/badges'

/** A side's name, what happened there, and the size and time of what it holds. */
export function titleOf(conflict: Conflict, side: Side, names: Sides<string>): SideTitle {
  const { change, item } = conflict[side]
  const other = conflict[otherSide(side)].item
  const isNewer =
    conflict.kind === 'content' && item!.modifiedAt - other!.modifiedAt >= conflict.timePrecisionMs
  const count = item?.filesInFolder
  const facts = item && [
    count !== undefined && plural(count, 'file'),
    formatBytes(item.size),
    formatDateTime(item.modifiedAt),
  ]
  return {
    label: names[side],
    badges: (
      <>
        <Badge tone={change === 'deleted' ? 'danger' : 'neutral'}>{change}</Badge>
        {count !== undefined && <Badge>folder</Badge>}
        {isNewer && <Badge>newer</Badge>}
      </>
    ),
    details: facts?.filter(Boolean).join(' · ') ?? 'No longer there',
  }
}
