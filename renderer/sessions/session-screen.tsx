import { Ellipsis } from 'lucide-react'
import { Tabs } from 'radix-ui'
import { Suspense, useState, type ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import { contributions } from '../app/features'
import { useNavigation } from '../app/navigation'
import { Welcome } from '../app/welcome'
import { IconButton } from '../ui/button'
import { ErrorBoundary } from '../ui/error-boundary'
import { Loading } from '../ui/feedback'
import { Menu } from '../ui/menu'
import { sessionMenu } from './actions'
import './sessions.css'
import { openSession, useSessions } from './store'

export function SessionScreen({ id }: { id: string }): ReactNode {
  const sessions = useSessions((state) => state.sessions)
  if (!sessions) return <Loading />
  const session = sessions.find((candidate) => candidate.id === id)
  return session ? <SessionTabs session={session} /> : <Welcome />
}

function SessionTabs({ session }: { session: SessionInfo }): ReactNode {
  const tabs = contributions('sessionTabs').flat()
  const asked = useNavigation(({ address }) => address.tab)
  const current = (tabs.find(({ id }) => id === asked) ?? tabs[0]!).id
  // A tab stays mounted once seen, so that it keeps its scroll position, selection and undo history.
  const [seen, setSeen] = useState([current])
  if (!seen.includes(current)) setSeen([...seen, current])

  return (
    <Tabs.Root className="pane" value={current} onValueChange={(tab) => openSession(session.id, tab)}>
      <header className="screen-header session-header">
        <h1 className="truncate" title={session.name}>
          {session.name}
        </h1>
        <Tabs.List className="segmented" aria-label="Views of the session">
          {tabs.map(({ id, title, icon: Icon }) => (
            <Tabs.Trigger key={id} value={id}>
              <Icon />
              {title}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <div className="row">
          {contributions('SessionActions').map((Actions, index) => (
            <Actions key={index} session={session} />
          ))}
          <Menu items={() => sessionMenu(session)}>
            <IconButton icon={Ellipsis} label="Session actions" />
          </Menu>
        </div>
      </header>
      {contributions('SessionBanner').map((SessionBanner, index) => (
        <SessionBanner key={index} session={session} />
      ))}
      {tabs.map(({ id, View }) => (
        <Tabs.Content key={id} value={id} className="pane session-tab" forceMount tabIndex={-1}>
          <ErrorBoundary>
            <Suspense fallback={<Loading />}>{seen.includes(id) && <View session={session} />}</Suspense>
          </ErrorBoundary>
        </Tabs.Content>
      ))}
    </Tabs.Root>
  )
}
