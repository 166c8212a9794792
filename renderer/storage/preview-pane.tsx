import { Eye, EyeOff, FileBraces, X } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import type { Preview } from '../../shared/calls/storage'
import { formatBytes, formatCount } from '../../shared/format'
import { joinLocation } from '../../shared/location'
import { useCall } from '../engine/use-call'
import { Badge } from '../ui/badges'
import { Button, IconButton } from '../ui/button'
import { EmptyState, ErrorState, Loading } from '../ui/feedback'
import { JsonView } from '../ui/json-view'
import { Pairs, Section } from '../ui/section'
import { attempt } from '../ui/toasts'
import { formatDateTime, RowIcon } from '../locations/file-columns'
import { openInWharf } from './open-in-wharf'
import { focusPane } from './pane-keys'
import { togglePreview } from './pane-menu'
import { locationIn, nameOfKey } from '../locations/places'
import { useStorage, type Side } from './store'

const FIRST_BYTES = 32_768
const MOST_BYTES = 2_097_152
/** Files that the cursor only passes over are not fetched. */
const SETTLE_MS = 80

/** Shows the file under the cursor of `side`. */
export function PreviewPane({ side }: { side: Side }): ReactNode {
  const { folder, selection, cursor } = useStorage((state) => state[side])
  const row = selection.get(cursor?.key ?? '')
  function close(): void {
    togglePreview()
    focusPane(side)
  }
  return (
    <section
      className="pane preview"
      aria-label="Preview"
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <div className="toolbar">
        {row && <RowIcon row={row} />}
        <h2 className="grow truncate">{row ? nameOfKey(row.key) : 'Preview'}</h2>
        <IconButton icon={X} label="Close preview" onClick={close} />
      </div>
      {row?.kind === 'file' ? (
        <FilePreview key={joinLocation(folder, row.key)} folder={folder} fileKey={row.key} />
      ) : (
        <EmptyState icon={Eye} title="Select a file">
          Text, JSON and images are shown here, also when they are compressed.
        </EmptyState>
      )}
    </section>
  )
}

function FilePreview({ folder, fileKey: key }: { folder: string; fileKey: string }): ReactNode {
  const [bytes, setBytes] = useState(0)
  useEffect(() => {
    const timer = setTimeout(() => setBytes(FIRST_BYTES), SETTLE_MS)
    return () => clearTimeout(timer)
  }, [])
  const { data, error, isStale, reload } = useCall('storage:preview', bytes ? { folder, key, bytes } : null, {
    keepPrevious: true,
  })
  if (error) return <ErrorState title="This file cannot be read" error={error} onRetry={reload} />
  if (!data) return <Loading />
  const { content, codec, opensInWharf } = data
  const isPartial = 'isPartial' in content && content.isPartial
  const open = (
    <Button
      size="small"
      icon={FileBraces}
      onClick={() => attempt(() => openInWharf(locationIn(folder, key)))}
    >
      Open in Wharf
    </Button>
  )
  return (
    <div className="scroll" tabIndex={0} role="group" aria-label="Details and content">
      <Section title="Details">
        <Pairs pairs={detailsOf(data)} />
      </Section>
      <Section
        title="Content"
        note={codec && <Badge>unpacked from {codec}</Badge>}
        actions={opensInWharf && open}
      >
        <div className="stack">
          <Content content={content} />
          {isPartial && (
            <div className="row hint">
              Only the start is shown.
              {content.as !== 'hex' && bytes < MOST_BYTES && (
                <Button size="small" busy={isStale} onClick={() => setBytes(bytes * 4)}>
                  Show more
                </Button>
              )}
            </div>
          )}
        </div>
      </Section>
    </div>
  )
}

function Content({ content }: Pick<Preview, 'content'>): ReactNode {
  const [isBroken, setBroken] = useState(false)
  if (content.as === 'nothing' || isBroken) {
    return (
      <EmptyState icon={EyeOff} title="No preview">
        {content.as === 'nothing' ? content.reason : 'The image is damaged.'}
      </EmptyState>
    )
  }
  if (content.as === 'image')
    return (
      <img
        className="preview-image"
        alt="The file's content"
        src={content.url}
        onError={() => setBroken(true)}
      />
    )
  if (content.text === '') return <p className="hint">The file is empty.</p>
  return content.as === 'json' ? (
    <JsonView text={content.text} />
  ) : (
    <pre className="code-block">{content.text}</pre>
  )
}

function detailsOf({ entry }: Preview): [string, string][] {
  const { size, modifiedAt, contentType, hashes = {}, metadata = {} } = entry
  const details: [string, string | undefined][] = [
    ['Size', size < 1000 ? formatBytes(size) : `${formatBytes(size)} (${formatCount(size)} bytes)`],
    ['Modified', formatDateTime(modifiedAt)],
    ['Content type', contentType],
    ...Object.entries(hashes).map(([kind, hash]): [string, string] => [kind.toUpperCase(), hash]),
  ]
  return [
    ...details.filter((detail): detail is [string, string] => Boolean(detail[1])),
    ...Object.entries(metadata),
  ]
}
