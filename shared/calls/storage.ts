import { z } from 'zod'
import type { ErrorData } from '../errors'
import type {
  ConnectionInfo,
  ConnectionType,
  Entry,
  Features,
  SecretProtection,
  Settings,
  TransferProgress,
} from '../storage'
import { call } from './define'
import type { JobRef } from './jobs'

export interface ConnectionOptions {
  types: ConnectionType[]
  awsProfiles: { name: string; region?: string; endpoint?: string }[]
  protection: SecretProtection
  secretsFolder: string
}

export type Row = Pick<Entry, 'key' | 'kind' | 'size' | 'modifiedAt' | 'reason'>

export interface FolderFacts {
  features: Features
  /** Only for a folder on this computer. */
  localPath?: string
  /** Its subfolders are buckets, and it can hold no files. */
  holdsBuckets: boolean
}

export interface Rows {
  rows: Row[]
  /** How many rows pass the filter, and how many entries there are. */
  count: number
  total: number
  isLoading: boolean
  /** Rises whenever rows may have changed their places. */
  revision: number
  /** The listing failed. Any rows are then only a part. */
  error?: ErrorData
  /** Subfolders that a search could not read. */
  unreadable: number
  folder?: FolderFacts
}

export interface Preview {
  entry: Entry
  /** The compression that was undone. */
  codec?: string
  content:
    | { as: 'text' | 'json' | 'hex'; text: string; isPartial: boolean }
    | { as: 'image'; url: string }
    | { as: 'nothing'; reason: string }
  /** It looks like traffic or an API description. */
  opensInWharf: boolean
}

const CLASH_CHOICES = ['replace', 'keep-both', 'skip'] as const
export type ClashChoice = (typeof CLASH_CHOICES)[number]

export interface Clash {
  /** The source's key. */
  key: string
  incoming: Row
  existing: Row
}

export interface TransferStatus {
  state: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled'
  done: TransferProgress
  total?: TransferProgress
  /** The first of what failed and of what was skipped, and how many there were of each. */
  failures: string[]
  failureCount: number
  skips: string[]
  skipCount: number
}

export interface TransferInfo extends TransferStatus {
  id: number
  name: string
  source: string
  destination: string
  move: boolean
  /** What to select in the destination, for a single item. */
  key?: string
  bytesPerSecond?: number
}

const location = z.string().min(1)
const keys = z.array(z.string().min(1)).min(1)
const item = z.object({ folder: location, key: z.string().min(1) })
const strings = z.record(z.string(), z.string())
/** A secret that is left out keeps the value it has in the connection named by `editOf`. */
const draft = z.object({
  name: z.string().trim(),
  type: z.string(),
  settings: strings,
  editOf: z.string().optional(),
})
const view = z.object({
  /** The engine keeps one listing for each id, until it is closed or asked for another folder. */
  id: z.string(),
  folder: location,
  filter: z.string(),
  /** Looks for `filter` in all that is below the folder. */
  deep: z.boolean(),
  showHidden: z.boolean(),
  sort: z.object({ by: z.enum(['name', 'size', 'modified']), descending: z.boolean() }),
})
const range = { offset: z.int().min(0), limit: z.int().min(0) }
const transferIds = z.object({ ids: z.array(z.int()) })

export type ConnectionDraft = z.infer<typeof draft>
export type View = z.infer<typeof view>

export const storageCalls = {
  'connections:list': call(z.void()).returns<ConnectionInfo[]>(),
  'connections:options': call(z.void()).returns<ConnectionOptions>(),
  /** Gives what was learnt and may be shown, such as a host key. */
  'connections:test': call(draft).returns<JobRef<Settings>>(),
  'connections:save': call(draft).returns<JobRef<void>>(),
  'connections:remove': call(z.object({ name: z.string() })).returns<void>(),

  /** Makes typed text, such as `~/notes.txt`, a folder and perhaps the key of a file in it. */
  'storage:resolve': call(z.object({ location })).returns<{ folder: string; key?: string }>(),
  'storage:exists': call(item).returns<Row | undefined>(),
  'storage:rows': call(view.extend(range)).returns<Rows>(),
  /** Which of `keys` are in the view, and at which rows. */
  'storage:locate': call(view.extend({ keys: z.array(z.string()) })).returns<
    [key: string, index: number][]
  >(),
  /** The first row whose name starts with `text`. */
  'storage:seek': call(view.extend({ text: z.string() })).returns<number | undefined>(),
  'storage:refresh': call(z.object({ id: z.string() })).returns<void>(),
  'storage:close': call(z.object({ id: z.string() })).returns<void>(),
  'storage:preview': call(item.extend({ bytes: z.int().min(1).max(4_194_304) })).returns<Preview>(),
  'storage:stat': call(item).returns<Entry>(),
  'storage:mkdir': call(z.object({ folder: location, name: z.string() })).returns<void>(),
  'storage:rename': call(item.extend({ name: z.string() })).returns<JobRef<string>>(),
  /** Local files go to the trash unless `forGood`. Where there is no trash, it fails with `unsupported`. */
  'storage:delete': call(z.object({ folder: location, keys, forGood: z.boolean() })).returns<JobRef<void>>(),
  'storage:setProperties': call(
    item.extend({ contentType: z.string().optional(), metadata: strings }),
  ).returns<void>(),
  'storage:link': call(
    item.extend({ method: z.enum(['GET', 'PUT']), expiresInSeconds: z.int().min(1) }),
  ).returns<string>(),

  /** The first call also takes up what was unfinished when Wharf last closed. */
  'transfers:list': call(z.void()).returns<TransferInfo[]>(),
  /** Without `onClash`, names that are taken are given back, and then nothing is queued. */
  'transfers:add': call(
    z.object({
      source: location,
      keys,
      destination: location,
      move: z.boolean(),
      onClash: z.enum(CLASH_CHOICES).optional(),
      /** Exceptions to `onClash`, by key. */
      choices: z.array(z.tuple([z.string(), z.enum(CLASH_CHOICES)])).optional(),
    }),
  ).returns<{ clashes: Clash[]; clashCount: number }>(),
  'transfers:cancel': call(transferIds).returns<void>(),
  'transfers:retry': call(transferIds).returns<void>(),
  /** Takes transfers that have ended off the list. */
  'transfers:clear': call(transferIds).returns<void>(),
}

export interface StorageEvents {
  'connections:changed': undefined
  /** A connection that is being tested or saved needs the user to sign in at this address. */
  'connections:signIn': { url: string }
  /** Some listing has new rows. */
  'storage:listed': undefined
  'storage:warning': { message: string }
  'transfers:changed': TransferInfo[]
}
