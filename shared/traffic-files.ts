export type TrafficFormat =
  'har' | 'ir' | 'postman' | 'postman-environment' | 'charles' | 'fiddler' | 'mitmproxy' | 'vcr'

/** What became of one file. A reason is a whole sentence that names the file. */
export type FileOutcome =
  | { name: string; state: 'read'; format: TrafficFormat; entries: number }
  | { name: string; state: 'passed-over' | 'failed'; reason: string }
