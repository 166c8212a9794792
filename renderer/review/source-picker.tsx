import { ChevronDown, Cloud, FileCode, FolderOpen, Radio } from 'lucide-react'
import type { ReactNode } from 'react'
import type { SpecSource } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { splitLocation } from '../../shared/location'
import { isDesktop } from '../engine/client'
import { pickPaths } from '../engine/files'
import { useSessions } from '../sessions/store'
import { pickLocation } from '../locations/pick-location'
import { Button } from '../ui/button'
import { Menu, type MenuItem } from '../ui/menu'

const FILTERS = [{ name: 'OpenAPI', extensions: ['yaml', 'yml', 'json'] }]

interface SourcePickerProps {
  label: string
  value?: SpecSource
  placeholder?: string
  /** Also offers what each session's traffic alone gives. */
  withTraffic?: boolean
  onChange(source: SpecSource): void
}

/** Chooses a description: a session's, or a file here or on a connection. */
export function SourcePicker({
  label,
  value,
  placeholder = 'Choose…',
  withTraffic,
  onChange,
}: SourcePickerProps): ReactNode {
  const sessions = useSessions((state) => state.sessions) ?? []
  const chooseFile = (location: string | undefined): unknown =>
    location && onChange({ kind: 'file', location })
  const ofSessions = (kind: 'spec' | 'traffic', list: SessionInfo[]): MenuItem[] =>
    list.map(({ id }) => ({
      label: sourceName({ kind, sessionId: id }, sessions),
      icon: kind === 'spec' ? FileCode : Radio,
      run: () => onChange({ kind, sessionId: id }),
    }))
  const items: MenuItem[] = [
    // In a browser a picked file is an uploaded copy, without the files that it refers to.
    isDesktop && {
      label: 'A file…',
      icon: FolderOpen,
      run: async () => chooseFile((await pickPaths({ what: 'file', title: label, filters: FILTERS }))[0]),
    },
    {
      label: isDesktop ? 'A file on a connection…' : 'A file…',
      icon: Cloud,
      run: async () => chooseFile(await pickLocation({ what: 'file', title: 'Choose a spec' })),
    },
    sessions.length > 0 && 'separator',
    ...ofSessions('spec', sessions),
    ...(withTraffic && sessions.length > 0 ? ['separator' as const, ...ofSessions('traffic', sessions)] : []),
  ]
  const name = value ? sourceName(value, sessions) : placeholder
  return (
    <Menu items={items}>
      <Button
        className="source-picker"
        aria-label={`${label}: ${name}`}
        title={value?.kind === 'file' ? value.location : undefined}
      >
        <span className="truncate">{name}</span>
        <ChevronDown />
      </Button>
    </Menu>
  )
}

export function sourceName(source: SpecSource, sessions: readonly SessionInfo[]): string {
  if (source.kind === 'file') return splitLocation(source.location).name
  const name = sessions.find(({ id }) => id === source.sessionId)?.name ?? 'a deleted session'
  return `${source.kind === 'spec' ? 'Spec' : 'Traffic'} of ${name}`
}
