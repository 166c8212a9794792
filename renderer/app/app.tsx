import { Suspense, type ReactNode } from 'react'
import { callDesktop, isDesktop } from '../engine/client'
import { useEngine } from '../engine/status'
import { Button } from '../ui/button'
import { Dialogs } from '../ui/dialog'
import { ErrorBoundary } from '../ui/error-boundary'
import { Banner, Loading } from '../ui/feedback'
import { Split } from '../ui/split'
import { attempt, Toasts } from '../ui/toasts'
import './app.css'
import { DropTarget } from './drop-target'
import { contributions } from './features'
import { useNavigation } from './navigation'
import { Sidebar } from './sidebar'
import { StatusBar } from './status-bar'
import { Welcome } from './welcome'

export function App(): ReactNode {
  return (
    <div className="pane">
      <EngineNotice />
      <Split id="sidebar" size={232} min={[180, 640]}>
        <Sidebar />
        <main className="pane" data-region>
          <Screen />
        </main>
      </Split>
      <StatusBar />
      <DropTarget />
      <Dialogs />
      <Toasts />
    </div>
  )
}

function Screen(): ReactNode {
  const { screen, id = '' } = useNavigation(({ address }) => address)
  const View = contributions('screens').find((screens) => screen in screens)?.[screen] ?? Welcome
  return (
    <ErrorBoundary key={`${screen} ${id}`}>
      <Suspense fallback={<Loading />}>
        <View id={id} />
      </Suspense>
    </ErrorBoundary>
  )
}

function EngineNotice(): ReactNode {
  const status = useEngine((engine) => engine.status)
  if (status.state === 'running') return null
  if (status.state === 'restarting')
    return <Banner tone="warning">The engine stopped unexpectedly. Restarting it…</Banner>
  const retry = (
    <Button size="small" onClick={() => attempt(() => callDesktop('desktop:restartEngine'))}>
      Try again
    </Button>
  )
  return (
    <Banner tone="danger" actions={isDesktop && retry}>
      {status.reason}
    </Banner>
  )
}
