import { Check, File } from 'lucide-react'
import { lazy, Suspense, type ReactNode } from 'react'
import { formatBytes, formatCount } from '../../../shared/format'
import { SIDES } from '../../../shared/sync'
import { sideNames } from '../../../shared/sync-words'
import { useCall } from '../../engine/use-call'
import { SideHeading } from '../../merge/side-heading'
import { Button } from '../../ui/button'
import { CopyButton } from '../../ui/copy-button'
import { Banner, ErrorState, Loading } from '../../ui/feedback'
import { attempt } from '../../ui/toasts'
import { applyDecisions, VERDICT_KEYS } from './actions'
import { updateDraft, type ConflictProps, type Verdict } from './drafts'
import { explainConflict, explainVerdict, nameVerdict } from './explain'
import { isComplete } from './merging'
import { titleOf } from './side-title'

const TextVersions = lazy(() => import('./text-versions'))

export function ConflictDetail({
  selectedCount,
  ...props
}: ConflictProps & { selectedCount: number }): ReactNode {
  const { pair, conflict, draft } = props
  const names = sideNames(pair.settings)
  const isOffered = (verdict: Verdict): boolean =>
    verdict === 'merged'
      ? draft.merge !== undefined
      : verdict !== 'both' || conflict.kind !== 'edit-and-delete'
  return (
    <>
      <header className="conflict-header">
        <h2 className="truncate" title={conflict.path}>
          {conflict.path}
        </h2>
        <p className="muted small">
          {draft.verdict ? explainVerdict(conflict, draft.verdict, names) : explainConflict(conflict, names)}
          {selectedCount > 1 &&
            ` The buttons decide this file, and their keys all ${formatCount(selectedCount)} selected.`}
        </p>
        <div className="row conflict-verdicts" role="group" aria-label="Decision">
          {VERDICT_KEYS.filter(([verdict]) => isOffered(verdict)).map(([verdict, key]) => (
            <Button
              key={verdict}
              size="small"
              icon={draft.verdict === verdict ? Check : undefined}
              aria-pressed={draft.verdict === verdict}
              data-names-side={conflict.kind === 'content' && (verdict === 'left' || verdict === 'right')}
              aria-keyshortcuts={key}
              title={explainVerdict(conflict, verdict, names)}
              disabled={verdict === 'merged' && !isComplete(draft.merge!)}
              onClick={() =>
                updateDraft(pair.id, conflict, { verdict: draft.verdict === verdict ? undefined : verdict })
              }
            >
              <span className="truncate">{nameVerdict(conflict, verdict, names)}</span>
              <kbd aria-hidden>{key}</kbd>
            </Button>
          ))}
        </div>
      </header>
      {draft.outdated && (!draft.verdict || draft.outdated.typed !== undefined) && (
        <Banner
          tone="warning"
          actions={
            draft.outdated.typed !== undefined && (
              <CopyButton label="Copy the text that you typed" text={draft.outdated.typed} />
            )
          }
        >
          This changed again while you were deciding. Nothing was written.
        </Banner>
      )}
      <Content {...props} />
    </>
  )
}

function Content(props: ConflictProps): ReactNode {
  const { pair, conflict } = props
  const {
    data: content,
    error,
    reload,
  } = useCall('sync:conflictContent', {
    pairId: pair.id,
    path: conflict.path,
    fingerprint: conflict.fingerprint,
  })
  const lookAgain = (): void => attempt(() => applyDecisions(pair.id, []).then(reload))
  const names = sideNames(pair.settings)
  if (!content && !error) return <Loading />
  if (content?.kind === 'text') {
    return (
      <Suspense fallback={<Loading />}>
        <TextVersions {...props} content={content} />
      </Suspense>
    )
  }
  return (
    <>
      <header className="merge-sides">
        {SIDES.map((side) => (
          <SideHeading
            key={side}
            side={titleOf(conflict, side, names)}
            tone={side === 'left' ? 'info' : 'special'}
          />
        ))}
      </header>
      {error && <ErrorState title="These versions cannot be read" error={error} onRetry={lookAgain} />}
      {content?.kind === 'facts' && <p className="grow padded muted">{content.reason}</p>}
      {content?.kind === 'image' && (
        <div className="conflict-columns grow">
          {SIDES.map((side) => (
            <figure key={side}>
              {content[side] && <img src={content[side]} alt={`The version in ${names[side]}`} />}
            </figure>
          ))}
        </div>
      )}
      {content?.kind === 'folder' && (
        <div className="conflict-columns grow">
          {SIDES.map((side) => {
            const item = conflict[side].item!
            return (
              <FileList
                key={side}
                label={`Files in ${names[side]}`}
                files={item.filesInFolder === undefined ? [item] : content.files}
              />
            )
          })}
        </div>
      )}
    </>
  )
}

function FileList({ label, files }: { label: string; files: { key: string; size: number }[] }): ReactNode {
  return (
    <ul className="conflict-files scroll" aria-label={label} tabIndex={0}>
      {files.map(({ key, size }) => (
        <li key={key} className="row">
          <File className="muted" />
          <span className="grow truncate" title={key}>
            {key}
          </span>
          <span className="muted numeric">{formatBytes(size)}</span>
        </li>
      ))}
    </ul>
  )
}
