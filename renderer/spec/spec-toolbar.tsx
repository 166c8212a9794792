import {
  ChevronDown,
  CloudUpload,
  CornerDownRight,
  Ellipsis,
  FileUp,
  History,
  RefreshCw,
  RotateCcw,
  Save,
  ShieldCheck,
  TextCursorInput,
} from 'lucide-react'
import type { ReactNode } from 'react'
import { useStore } from 'zustand'
import type { SessionInfo } from '../../shared/calls/sessions'
import { showSpecMasking } from '../masking/spec-masking-dialog'
import { Button, IconButton } from '../ui/button'
import { Segmented } from '../ui/fields'
import { shortcutLabel } from '../ui/keys'
import { Menu, type MenuItem } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { convert } from './conversion'
import { discardEdits } from './discard-edits'
import { followReference, renameAtCursor, type CodeEditor } from './editor-actions'
import { relearnAll } from './relearn'
import { keepOneSide, save, saveAs, saveToConnection } from './saving'
import type { SpecDocument } from './spec-document'
import { showVersions } from './versions-dialog'

const VERSIONS = ['3.0', '3.1', '3.2'] as const
const FORMATS = [
  { value: 'yaml', label: 'YAML' },
  { value: 'json', label: 'JSON' },
] as const

interface SpecToolbarProps {
  session: SessionInfo
  document: SpecDocument
  editor?: CodeEditor
}

export function SpecToolbar({ session, document, editor }: SpecToolbarProps): ReactNode {
  const status = useStore(document.store, (state) => state.status!)
  const current = status.isSwagger ? undefined : status.version
  const activeFile = useStore(document.store, (state) => state.activeFile)
  const file = status.parts.find(({ location }) => location === activeFile) ?? status.file
  const versionItems = VERSIONS.map((version) => ({
    label: `OpenAPI ${version}`,
    checked: version === current,
    run: () => version !== current && convert(document, { version }),
  }))
  const moreItems: MenuItem[] = [
    { label: 'Save as YAML…', icon: Save, run: () => saveAs(session, 'yaml') },
    { label: 'Save as JSON…', icon: Save, run: () => saveAs(session, 'json') },
    { label: 'Save to a connection…', icon: CloudUpload, run: () => saveToConnection(session) },
    { label: 'Examples and secrets…', icon: ShieldCheck, run: () => showSpecMasking(session.id) },
    'separator',
    {
      label: 'Go to $ref',
      icon: CornerDownRight,
      shortcut: 'F12',
      run: () => followReference(editor!, document),
    },
    {
      label: 'Rename everywhere…',
      icon: TextCursorInput,
      shortcut: 'F2',
      run: () => renameAtCursor(editor!, document),
    },
    'separator',
    ...(file
      ? [
          {
            label: 'Go back to the saved file',
            icon: FileUp,
            disabled: file.isSaved,
            run: () => keepOneSide(document, 'theirs', activeFile),
          },
        ]
      : []),
    {
      label: 'Learn from all traffic again…',
      icon: RefreshCw,
      disabled: !status.isEdited,
      run: () => relearnAll(document),
    },
    {
      label: 'Discard my edits…',
      icon: RotateCcw,
      danger: true,
      disabled: !status.isEdited,
      run: () => discardEdits(document),
    },
  ]
  return (
    <div className="toolbar">
      <Menu items={versionItems}>
        <Button>
          {status.isSwagger ? 'Swagger 2.0' : `OpenAPI ${status.version}`}
          <ChevronDown />
        </Button>
      </Menu>
      <Segmented
        label="Format"
        value={status.format}
        options={FORMATS}
        onChange={(format) => attempt(() => convert(document, { format }))}
      />
      <span className="grow" />
      <IconButton
        icon={History}
        label="Earlier versions"
        onClick={() => attempt(() => showVersions(session.id))}
      />
      <Button
        variant="primary"
        icon={Save}
        title={shortcutLabel('Mod+S')}
        onClick={() => attempt(() => save(session))}
      >
        {status.file ? 'Save' : 'Save…'}
      </Button>
      <Menu items={moreItems}>
        <IconButton icon={Ellipsis} label="More spec actions" />
      </Menu>
    </div>
  )
}
