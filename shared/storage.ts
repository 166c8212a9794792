export type HashKind = 'md5' | 'sha1' | 'sha256' | 'crc32c'

export type Metadata = Record<string, string>

/** One thing in a storage. */
export interface Entry {
  /** Its path from the root, with `/` between names. A folder's key ends in `/`; the root's is empty. */
  key: string
  /** `skipped` is something that cannot be transferred, such as a link or a device; `reason` says why. */
  kind: 'file' | 'folder' | 'skipped'
  /** For an `implied` folder 0, unless it is an object whose key ends in `/` and that has content. */
  size: number
  /** Milliseconds since 1970, perhaps with a fraction. 0 where the backend has no time, as for a prefix. */
  modifiedAt: number
  /** Opaque, and different after every change of content. The same in listings, `stat` and write results. */
  version?: string
  /** When anything about a local file last changed. Unlike `modifiedAt`, no program can set it back. */
  changedAt?: number
  /** Lower-case hexadecimal digests that the backend knows without reading the content. */
  hashes?: Partial<Record<HashKind, string>>
  /** Given by `stat`; listings may leave it out. */
  contentType?: string
  /** Given by `stat`; listings may leave it out. */
  metadata?: Metadata
  /** Given by `stat`, where the file has any; listings may leave it out. */
  headers?: ContentHeaders
  /** Starts with "it is a" for what is no file at all. Any other reason makes a copy of its folder fail. */
  reason?: string
}

/** What an object store sends along with a file. They never change the bytes that are read or written. */
export interface ContentHeaders {
  'cache-control'?: string
  'content-disposition'?: string
  'content-encoding'?: string
  'content-language'?: string
}

/** What a storage can do. Ask this, never which type it is. */
export interface Features {
  /** `real` folders exist by themselves and cannot share a name with a file; `implied` ones are prefixes. */
  folders: 'real' | 'implied'
  /** Whether `ifAbsent` and `ifVersion` are applied atomically. Otherwise they are checked just before. */
  conditionalWrites: boolean
  /** Whether a removal's `ifVersion` is known to be applied atomically. */
  conditionalRemovals?: boolean
  /** Where content type and metadata are kept: with the object, in a hidden file beside it, or nowhere. */
  metadata: 'native' | 'sidecar' | 'none'
  /** How exactly a written `modifiedAt` is kept. Absent where it cannot be set. */
  timePrecisionMs?: number
  /** False where listings give the time of upload, so that only `stat` knows the written `modifiedAt`. */
  listsWrittenTimes: boolean
  /** The hashes that can be had without a download, at least for most files. */
  hashes: readonly HashKind[]
  serverCopy: boolean
  serverMove: boolean
  signedLinks: boolean
}

/** A connection's values by field key. Flags are `true` or `false`. */
export type Settings = Record<string, string>

/** One setting of a connection type. The form and the checks of `connections add` are made from these. */
export interface Field {
  key: string
  label: string
  /** `text` when absent. `file` and `folder` are local paths; `locations` is a comma-separated list. */
  kind?: 'text' | 'secret' | 'url' | 'port' | 'number' | 'flag' | 'choice' | 'file' | 'folder' | 'locations'
  required?: boolean
  default?: string
  choices?: readonly { value: string; label: string }[]
  placeholder?: string
  help?: string
  /** Shown under "Advanced" in the form. */
  advanced?: boolean
}

/** Ready-made settings for a known provider. */
export interface Preset {
  label: string
  settings: Settings
  /** Examples of what the user still has to fill in, by field key. */
  placeholders?: Settings
  /** Fields that the type can do without, but this provider cannot. */
  required?: readonly string[]
}

export interface ConnectionType {
  type: string
  label: string
  description: string
  /** A warning shown in the form, such as what has not been tested. */
  caveat?: string
  fields: readonly Field[]
  presets?: readonly Preset[]
}

/** A saved connection as it may be shown: it names its secrets, and never holds them. */
export interface ConnectionInfo {
  name: string
  type: string
  settings: Settings
  secretKeys: string[]
}

/** How saved secrets are protected: by a key in the system keychain, or only by a file's permissions. */
export type SecretProtection = 'keychain' | 'file'

export interface TransferProgress {
  files: number
  bytes: number
}
