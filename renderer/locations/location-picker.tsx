import { Eye, FolderPlus } from 'lucide-react'
import { useEffect, useEffectEvent, useId, useState, type KeyboardEvent, type ReactNode } from 'react'
import type { Row, View } from '../../shared/calls/storage'
import { WharfError } from '../../shared/errors'
import { joinLocation } from '../../shared/location'
import { call } from '../engine/client'
import { Button, IconButton } from '../ui/button'
import { DataGrid } from '../ui/data-grid'
import { Dialog, showDialog } from '../ui/dialog'
import { SearchField, TextField } from '../ui/fields'
import { matchesShortcut } from '../ui/keys'
import { confirmAction } from '../ui/prompts'
import { attempt } from '../ui/toasts'
import { fileColumns } from './file-columns'
import { ListingState } from './listing-state'
import './locations.css'
import { askForNewFolder } from './new-folder'
import { PathBar, PlaceMenu } from './path-bar'
import { homeFolder, locationIn, parentOf } from './places'
import { useListing } from './use-listing'

export interface PickOptions {
  /** `save` asks for a folder and a name, and makes sure before a file would be replaced. */
  what: 'folder' | 'file' | 'save'
  title: string
  /** The verb on the button. */
  action?: string
  /** The folder to start in. By default, where the last choice was made. */
  start?: string
  /** For `save`: the suggested name. */
  name?: string
}

let lastFolder: string | undefined

export async function showLocationPicker(options: PickOptions): Promise<string | undefined> {
  const location = options.start ?? lastFolder ?? '~'
  const start = await call('storage:resolve', { location }).then(({ folder }) => folder, homeFolder)
  return showDialog<string>((close) => <LocationPicker {...options} start={start} close={close} />)
}

function LocationPicker({
  what,
  title,
  action,
  start,
  name: suggested = '',
  close,
}: PickOptions & { start: string; close(location?: string): void }): ReactNode {
  const [folder, setFolder] = useState(start)
  const [chosen, setChosen] = useState<Row>()
  const [name, setName] = useState(suggested)
  const [isTyping, setTyping] = useState(false)
  const [hasTyped, setHasTyped] = useState(false)

  function go(next: string, key?: string): void {
    setFolder(next)
    setChosen(key && !key.endsWith('/') ? { key, kind: 'file', size: 0, modifiedAt: 0 } : undefined)
  }
  function changeTyping(isOn: boolean): void {
    setTyping(isOn)
    setHasTyped(true)
  }
  function choose(row: Row | undefined): void {
    setChosen(row)
    if (what === 'save' && row?.kind === 'file') setName(row.key)
  }
  function finish(key: string): void {
    lastFolder = folder
    close(locationIn(folder, key))
  }
  async function run(): Promise<void> {
    if (what === 'folder') return finish(chosen?.kind === 'folder' ? chosen.key : '')
    if (what === 'file' || (await mayWrite(folder, name.trim())))
      finish(what === 'file' ? chosen!.key : name.trim())
  }
  function open(row: Row): void {
    if (row.kind === 'folder') attempt(() => go(locationIn(folder, row.key)))
    else if (row.kind === 'skipped') {
      const location = joinLocation(folder, row.key)
      attempt(async () => {
        const found = await call('storage:resolve', { location })
        go(found.folder, found.key)
      })
    } else if (what === 'file') finish(row.key)
  }

  const isReady = what === 'folder' || (what === 'file' ? chosen?.kind === 'file' : name.trim() !== '')
  return (
    <Dialog
      title={title}
      width={620}
      onClose={close}
      action={{ label: action ?? (what === 'save' ? 'Save' : 'Choose'), disabled: !isReady, run }}
    >
      {what === 'save' && <TextField label="Name" value={name} onChange={setName} />}
      <PathBar folder={folder} onGo={go} isTyping={isTyping} onTyping={changeTyping}>
        <PlaceMenu folder={folder} onGo={go} />
      </PathBar>
      <FolderList
        key={folder}
        folder={folder}
        what={what}
        takesFocus={!isTyping && (what !== 'save' || folder !== start || hasTyped)}
        onTypePath={() => changeTyping(true)}
        onChoose={choose}
        onOpen={open}
        onGo={go}
      />
    </Dialog>
  )
}

interface FolderListProps extends Pick<PickOptions, 'what'> {
  folder: string
  takesFocus: boolean
  onChoose(row: Row | undefined): void
  onOpen(row: Row): void
  onGo(folder: string): void
  onTypePath(): void
}

function FolderList({
  folder,
  what,
  takesFocus,
  onChoose,
  onOpen,
  onGo,
  onTypePath,
}: FolderListProps): ReactNode {
  const id = useId()
  const [view, setView] = useState<View>(() => ({
    id: crypto.randomUUID(),
    folder,
    filter: '',
    deep: false,
    showHidden: false,
    sort: { by: 'name', descending: false },
  }))
  const [index, setIndex] = useState<number>()
  const listing = useListing(view)
  const holdsBuckets = listing.folder?.holdsBuckets
  useEffect(() => {
    if (takesFocus) document.getElementById(id)?.focus()
  }, [id, takesFocus])

  // The active row may load after the cursor has moved to it.
  const activeRow = index === undefined ? undefined : listing.rowAt(index)
  const announce = useEffectEvent(() => activeRow && onChoose(activeRow))
  useEffect(() => void announce(), [activeRow?.key])

  function arrange(changes: Partial<View>): void {
    setView({ ...view, ...changes })
    setIndex(undefined)
    onChoose(undefined)
  }
  async function makeFolder(): Promise<void> {
    const key = await askForNewFolder(folder, holdsBuckets)
    if (key) onGo(joinLocation(folder, key))
  }
  function onKeyDown(event: KeyboardEvent): void {
    const parent = event.key === 'Backspace' && parentOf(folder)
    if (parent) onGo(parent[0])
    if (!matchesShortcut(event, 'Mod+L')) return
    event.preventDefault()
    onTypePath()
  }

  return (
    <>
      <div className="row">
        <SearchField label="Filter" value={view.filter} onChange={(filter) => arrange({ filter })} />
        <IconButton
          icon={Eye}
          label="Show hidden files"
          aria-pressed={view.showHidden}
          onClick={() => arrange({ showHidden: !view.showHidden })}
        />
        {what !== 'file' && (
          <Button icon={FolderPlus} onClick={() => attempt(makeFolder)}>
            {holdsBuckets ? 'New bucket' : 'New folder'}
          </Button>
        )}
      </div>
      <div className="card file-list picker-list">
        <DataGrid
          id={id}
          label="Files"
          columns={fileColumns(holdsBuckets)}
          count={listing.count}
          rowAt={listing.rowAt}
          onRangeChange={listing.onRangeChange}
          activeIndex={index}
          onActivate={(next) => setIndex(next)}
          onOpen={onOpen}
          onKeyDown={onKeyDown}
          rowProps={({ kind }) => ({ className: what === 'folder' && kind === 'file' ? 'muted' : '' })}
          sort={view.sort}
          onSort={(sort) => arrange({ sort: sort as View['sort'] })}
        />
        <ListingState listing={listing} filter={view.filter} />
      </div>
    </>
  )
}

async function mayWrite(folder: string, key: string): Promise<boolean> {
  const existing = await call('storage:exists', { folder, key })
  if (existing?.kind === 'folder')
    throw new WharfError('already-exists', `“${key}” is a folder. Choose another name.`)
  const description = 'A file of that name is already in this folder.'
  return !existing || confirmAction({ title: `Replace “${key}”?`, description, action: 'Replace' })
}
