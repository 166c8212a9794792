import { Check, Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatCount, plural } from '../../shared/format'
import type { PairInfo } from '../../shared/sync-pairs'
import { useNavigation } from '../app/navigation'
import { SidebarItem, SidebarSection } from '../app/sidebar-parts'
import { useJobOf } from '../engine/status'
import { Badge } from '../ui/badges'
import { IconButton } from '../ui/button'
import { Spinner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { addPair, pairMenu, removePair } from './actions'
import { openPair, useSync } from './store'
import { describeRun, formatWhen, MODES, toneOfRun } from './labels'

const add = (): void => attempt(() => addPair())

export function PairList(): ReactNode {
  const pairs = useSync((state) => state.pairs)
  const currentId = useNavigation(({ address }) => (address.screen === 'sync' ? address.id : undefined))
  return (
    <SidebarSection
      title="Sync"
      action={<IconButton icon={Plus} size="small" label="New sync pair" onClick={add} />}
    >
      {pairs?.length === 0 && <SidebarItem icon={Plus} label="Sync two folders…" isHint onClick={add} />}
      {pairs?.map((pair) => (
        <SidebarItem
          key={pair.id}
          icon={MODES[pair.settings.mode].icon}
          label={pair.settings.name}
          title={
            pair.lastRun
              ? `${formatWhen(pair.lastRun.startedAt)}: ${describeRun(pair.lastRun)}`
              : 'Not synced yet'
          }
          isCurrent={pair.id === currentId}
          menu={() => pairMenu(pair)}
          onClick={() => openPair(pair.id)}
          onKeyDown={({ key }) => key === 'Delete' && attempt(() => removePair(pair))}
        >
          <PairState pair={pair} />
        </SidebarItem>
      ))}
    </SidebarSection>
  )
}

function PairState({ pair: { id, lastRun, conflictCount } }: { pair: PairInfo }): ReactNode {
  if (useJobOf(id)) return <Spinner />
  if (lastRun?.state === 'failed' || lastRun?.state === 'stopped')
    return <Badge tone={toneOfRun(lastRun)}>{lastRun.state}</Badge>
  if (conflictCount > 0) {
    return (
      <Badge tone="warning" role="img" aria-label={plural(conflictCount, 'conflict')}>
        {formatCount(conflictCount)}
      </Badge>
    )
  }
  return lastRun?.state === 'done' && <Check className="muted" role="img" aria-label="Synced" />
}
