import { isRemoval, type Change, type Conflict, type SyncReport } from '../../../shared/sync'
import type { PreviewGroup, PreviewPage, PreviewRow } from '../../../shared/sync-pairs'
import { nameOf, parentKey } from '../../storage/keys'
import { carriesContent } from '../plan/changes'

const NOTICES_SHOWN = 100

export interface PlannedChange {
  change: Change
  fingerprint: string
}

interface Item extends Partial<PlannedChange> {
  path: string
  group: PreviewGroup
  conflict?: Conflict
  isOn: boolean
}

interface View {
  group?: PreviewGroup
  search?: string
  collapsed?: string[]
}

/** A plan that waits for the user, shown as a tree in which changes can be switched off. */
export class Preview {
  readonly report: SyncReport
  readonly copyBack: boolean
  readonly #comparedAt = Date.now()
  readonly #items: Item[]
  /** Scrolling asks for one view again and again. */
  #shown: { key: string; page: PreviewPage } | undefined

  constructor(report: SyncReport, planned: PlannedChange[], copyBack: boolean) {
    this.report = report
    this.copyBack = copyBack
    const open = report.conflicts.filter(({ outcome }) => !outcome)
    this.#items = [
      ...planned.map((each): Item => ({
        ...each,
        path: each.change.path,
        group: groupOf(each.change),
        isOn: true,
      })),
      ...open.map((conflict): Item => ({ conflict, path: conflict.path, group: 'conflict', isOn: false })),
    ].sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)))
  }

  page(view: View, offset: number, limit: number): PreviewPage {
    const key = JSON.stringify([view.group, view.search, view.collapsed])
    if (this.#shown?.key !== key) this.#shown = { key, page: this.#wholePage(view) }
    const { page } = this.#shown
    return { ...page, rows: page.rows.slice(offset, offset + limit) }
  }

  /** A path that is empty or ends in `/` stands for all beneath it. */
  switch(path: string, isOn: boolean, view: View): void {
    const isFolder = path === '' || path.endsWith('/')
    for (const item of this.#matching(view)) {
      if (item.change && (isFolder ? item.path.startsWith(path) : item.path === path)) item.isOn = isOn
    }
    this.#shown = undefined
  }

  /** Whether each planned change is switched on, by its fingerprint. */
  switches(): Map<string, boolean> {
    return new Map(this.#items.flatMap(({ fingerprint, isOn }) => (fingerprint ? [[fingerprint, isOn]] : [])))
  }

  #matching({ group, search = '' }: View): Item[] {
    const wanted = search.toLowerCase()
    return this.#items.filter(
      (item) => (!group || item.group === group) && item.path.toLowerCase().includes(wanted),
    )
  }

  #wholePage(view: View): PreviewPage {
    const groups = { 'to-right': 0, 'to-left': 0, delete: 0, conflict: 0 }
    const totals = { changes: 0, bytes: 0, deletions: 0, switchedOff: 0 }
    for (const { group, change, isOn } of this.#items) {
      groups[group]++
      if (change) totals[isOn ? 'changes' : 'switchedOff']++
      if (isOn && change?.kind === 'delete') totals.deletions++
      if (isOn && change && carriesContent(change)) totals.bytes += change.size
    }
    const rows = treeOf(this.#matching(view), new Set(view.collapsed))
    const { stop, unchanged, failures, warnings } = this.report
    return {
      comparedAt: this.#comparedAt,
      stop,
      unchanged,
      failures: failures.slice(0, NOTICES_SHOWN),
      warnings: warnings.slice(0, NOTICES_SHOWN),
      groups,
      totals,
      rowCount: rows.length,
      rows,
    }
  }
}

function groupOf(change: Change): PreviewGroup {
  if (isRemoval(change)) return 'delete'
  return change.side === 'right' ? 'to-right' : 'to-left'
}

function treeOf(items: Item[], collapsed: Set<string>): PreviewRow[] {
  const rows: PreviewRow[] = []
  const folders = new Map<string, PreviewRow>()
  for (const { path, change, conflict, isOn } of items) {
    const above: string[] = []
    for (let folder = path.endsWith('/') ? path : parentKey(path); folder !== ''; folder = parentKey(folder))
      above.unshift(folder)
    const state = change && (isOn ? 'on' : 'off')
    const size = change?.size ?? 0
    let isVisible = true
    for (const [depth, folder] of above.entries()) {
      let row = folders.get(folder)
      if (!row) {
        folders.set(folder, (row = { path: folder, name: nameOf(folder), depth, count: 0, size: 0 }))
        if (isVisible) rows.push(row)
      }
      if (folder === path) row.change = change
      else row.count!++
      row.size += size
      if (state) row.state = row.state === undefined || row.state === state ? state : 'mixed'
      isVisible &&= !collapsed.has(folder)
    }
    if (isVisible && !path.endsWith('/'))
      rows.push({ path, name: nameOf(path), depth: above.length, change, conflict, size, state })
  }
  return rows
}
