import { ArrowDown, ArrowUp, Download, FolderInput, Pencil, Plus, Split, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { RuleList, RuleRow } from '../../shared/calls/rules'
import type { SessionInfo } from '../../shared/calls/sessions'
import { isLive } from '../../shared/captures'
import { toWharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import { labelOf } from '../../shared/rules/rule'
import { startCapture } from '../capture/actions'
import { useCapture } from '../capture/store'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { Badge } from '../ui/badges'
import { Button, IconButton } from '../ui/button'
import { Banner, EmptyState, ErrorState, Loading } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { deleteRule, editRule, exportRules, importRules } from './actions'

export function RulesView({ session }: { session: SessionInfo }): ReactNode {
  const sessionId = session.id
  const isRecording = isLive(useCapture(sessionId))
  const [importFailure, setImportFailure] = useState<string>()
  const { data, error, reload } = useCall(
    'rules:list',
    { sessionId },
    { reloadOn: ['rules:changed', 'capture:changed'] },
  )
  if (error) return <ErrorState title="The rules could not be read" error={error} onRetry={reload} />
  if (!data) return <Loading />
  const { rules, commandLine } = data

  // A file's mistakes stay on screen while it is being mended.
  function runImport(): void {
    setImportFailure(undefined)
    importRules(sessionId).catch((thrown) => setImportFailure(toWharfError(thrown).message))
  }

  const add = (
    <Button icon={Plus} variant="primary" onClick={() => attempt(() => editRule(sessionId))}>
      Add a rule
    </Button>
  )
  const importing = (
    <Button icon={FolderInput} onClick={runImport}>
      Import…
    </Button>
  )
  return (
    <div className="pane">
      {commandLine && <CommandLineNote {...commandLine} />}
      {!commandLine && rules.length > 0 && (
        <div className="toolbar">
          {add}
          <span className="grow truncate hint">
            {isRecording
              ? 'Every rule that matches acts, from the top down. The first answer counts.'
              : 'These rules act while you record into this session.'}
          </span>
          {!isRecording && <Button onClick={() => attempt(() => startCapture(sessionId))}>Record…</Button>}
          {importing}
          <Button icon={Download} onClick={() => attempt(() => exportRules(session))}>
            Export…
          </Button>
        </div>
      )}
      {importFailure && (
        <Banner
          tone="danger"
          actions={
            <Button size="small" onClick={() => setImportFailure(undefined)}>
              Dismiss
            </Button>
          }
        >
          {`Nothing was imported.\n${importFailure}`}
        </Banner>
      )}
      {rules.length > 0 ? (
        <ol className="scroll rule-list" aria-label="Rules" tabIndex={commandLine && 0}>
          {rules.map((rule, position) => (
            <RuleItem
              key={rule.id}
              sessionId={sessionId}
              rule={rule}
              position={position}
              count={rules.length}
              isFixed={commandLine !== undefined}
            />
          ))}
        </ol>
      ) : (
        <EmptyState
          icon={Split}
          title="No rules"
          actions={
            !commandLine && (
              <>
                {add}
                {importing}
              </>
            )
          }
        >
          A rule steps into live traffic: it answers, forwards, changes, slows or pauses the requests that
          match its filter. Any row of the traffic list can be made into one.
        </EmptyState>
      )}
    </div>
  )
}

function CommandLineNote({ file, problem }: NonNullable<RuleList['commandLine']>): ReactNode {
  return (
    <>
      <Banner tone="info">
        {file
          ? `The command line is recording this session with the rules in ${file}. Edit that file to change them.`
          : 'The command line is recording this session, and takes rules only from a file: start it with --rules FILE.'}
      </Banner>
      {problem && <Banner tone="danger">{`${problem}\nThe rules stay as they were.`}</Banner>}
    </>
  )
}

interface RuleItemProps {
  sessionId: string
  rule: RuleRow
  position: number
  count: number
  isFixed: boolean
}

function RuleItem({ sessionId, rule, position, count, isFixed }: RuleItemProps): ReactNode {
  const { id, name, match, isEnabled, steps, hits } = rule
  const label = labelOf(rule)
  // Not `disabled` at the ends of the list, which would drop the keyboard's focus.
  const moving = (to: number): object =>
    to < 0 || to >= count
      ? { 'aria-disabled': true }
      : { onClick: () => attempt(() => call('rules:move', { sessionId, id, to })) }
  return (
    <li className="rule" data-off={!isEnabled} aria-label={label}>
      <input
        type="checkbox"
        role="switch"
        className="rule-switch"
        aria-label={`Apply ${label}`}
        checked={isEnabled}
        disabled={isFixed}
        onChange={({ target }) =>
          attempt(() => call('rules:enable', { sessionId, id, isEnabled: target.checked }))
        }
      />
      <div className="grow" onDoubleClick={() => isFixed || attempt(() => editRule(sessionId, id))}>
        <div className="row">
          {name && <strong className="truncate">{name}</strong>}
          <span className={`truncate mono ${name ? 'muted' : ''}`} title={match}>
            {match || 'every request'}
          </span>
        </div>
        <div className="rule-steps">
          {steps.map((step) => (
            <Badge key={step} tone={isEnabled ? 'accent' : 'neutral'}>
              {step}
            </Badge>
          ))}
        </div>
      </div>
      <span className="hint numeric">{hits > 0 ? plural(hits, 'hit') : 'No hits'}</span>
      {!isFixed && (
        <div className="rule-buttons">
          <IconButton icon={ArrowUp} label="Move up" {...moving(position - 1)} />
          <IconButton icon={ArrowDown} label="Move down" {...moving(position + 1)} />
          <IconButton icon={Pencil} label="Edit" onClick={() => attempt(() => editRule(sessionId, id))} />
          <IconButton
            icon={Trash2}
            label="Delete"
            onClick={() => attempt(() => deleteRule(sessionId, id, position))}
          />
        </div>
      )}
    </li>
  )
}
