import { Layers, Plus } from 'lucide-react'
import type { KeyboardEvent, ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import { formatCount } from '../../shared/format'
import { contributions, service } from '../app/features'
import { HOME, navigate, useNavigation } from '../app/navigation'
import { SidebarItem, SidebarSection } from '../app/sidebar-parts'
import { IconButton } from '../ui/button'
import { attempt } from '../ui/toasts'
import { deleteSession, renameSession, sessionMenu } from './actions'
import { openSession, useSessions } from './store'

export function SessionList(): ReactNode {
  const sessions = useSessions((state) => state.sessions)
  const currentId = useNavigation(({ address }) => (address.screen === 'session' ? address.id : undefined))
  return (
    <SidebarSection
      title="Capture sessions"
      action={<IconButton icon={Plus} size="small" label="New session" onClick={() => navigate(HOME)} />}
    >
      {sessions?.length === 0 && (
        <SidebarItem
          icon={Plus}
          label="Import traffic…"
          isHint
          onClick={() => attempt(service('chooseAndOpenFiles'))}
        />
      )}
      {sessions?.map((session) => (
        <SidebarItem
          key={session.id}
          icon={Layers}
          label={session.name}
          isCurrent={session.id === currentId}
          menu={() => sessionMenu(session)}
          onClick={() => openSession(session.id)}
          onKeyDown={(event) => onKeyDown(event, session)}
        >
          {contributions('SessionBadge').map((SessionBadge, index) => (
            <SessionBadge key={index} session={session} />
          ))}
          {session.exchangeCount > 0 && (
            <span className="hint numeric">{formatCount(session.exchangeCount)}</span>
          )}
        </SidebarItem>
      ))}
    </SidebarSection>
  )
}

function onKeyDown({ key }: KeyboardEvent, session: SessionInfo): void {
  if (key === 'F2') attempt(() => renameSession(session))
  if (key === 'Delete') attempt(() => deleteSession(session))
}
