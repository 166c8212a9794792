export type TrafficFormat =
  'har' | 'ir' | 'postman' | 'postman-environment' | 'charles' | 'fiddler' | 'mitmproxy' | 'vcr'

/** What became of one file. A reason is a whole sentence that names the file. */
export type FileOutcome =
  | { name: string; state: 'read'; format: TrafficFormat; entries: number }
  | { name: string; state: 'passed-over' | 'failed'; reason: string }

/** A variable that a Postman collection's requests use. With neither value, it is unresolved. */
export interface CollectionVariable {
  name: string
  /** What was typed for it, or came from an environment. */
  value?: string
  /** What the collection itself gives it, where nothing else does. */
  ownValue?: string
}

/** All that is needed to read a collection again with other values. */
export interface CollectionSource {
  name: string
  text: string
  variables: CollectionVariable[]
}

export const IMPORT_CANCELLED = 'The import was cancelled. Nothing of it was kept.'
