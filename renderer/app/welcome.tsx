import { FileDown, FolderOpen, Sparkles } from 'lucide-react'
import type { ReactNode } from 'react'
import { Button } from '../ui/button'
import { attempt } from '../ui/toasts'
import { contributions, service } from './features'

export function Welcome(): ReactNode {
  return (
    <div className="scroll welcome">
      <div className="welcome-content">
        <header>
          <h1>Turn traffic into an OpenAPI description</h1>
          <p className="muted">
            Wharf finds the endpoints, parameters and schemas. Nothing leaves this machine.
          </p>
        </header>
        <div className="welcome-drop">
          <div className="empty-state-icon" data-tone="accent">
            <FileDown />
          </div>
          <h2>Drop a HAR file anywhere on this window</h2>
          <p className="muted">
            Postman collections, IR records and OpenAPI descriptions work too, as do folders of them.
          </p>
          <div className="row">
            <Button
              variant="primary"
              size="large"
              icon={FolderOpen}
              onClick={() => attempt(service('chooseAndOpenFiles'))}
            >
              Open a file…
            </Button>
            <Button size="large" icon={Sparkles} onClick={() => attempt(service('openDemo'))}>
              Try the demo capture
            </Button>
          </div>
        </div>
        <div className="welcome-invitations">
          {contributions('invitation').map(({ title, text, icon: Icon, run }) => (
            <button key={title} type="button" className="card" onClick={() => attempt(run)}>
              <Icon />
              <strong>{title}</strong>
              <span className="hint">{text}</span>
            </button>
          ))}
        </div>
      </div>
    </div>
  )
}
