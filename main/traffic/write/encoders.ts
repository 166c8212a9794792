import type { ApiMetadata, Exchange } from '../../../shared/exchange'
import { wharfVersion } from '../../base/paths'
import { toHarEntry } from '../har/write-entry'
import { irRecordJson, type Extensions } from '../ir/write-record'

/** `ndjson` and `json` are the two forms of IR: a record on each line, and one batch. */
export type RecordFormat = 'ndjson' | 'json' | 'har'

export interface EncodingOptions {
  format?: RecordFormat
  /** For IR. `needed` unless set. */
  extensions?: Extensions
  /** For an IR batch. It is read when the writer closes, so it may be filled in meanwhile. */
  metadata?: ApiMetadata
}

/** The text of a file, piece by piece. */
export interface Encoder {
  start: string
  record(exchange: Exchange): string
  end(): string
}

export function formatOfName(name: string): RecordFormat {
  const extension = /\.(har|json)(?:\.(?:gz|gzip|zst|zstd|sz))?$/i.exec(name)?.[1]?.toLowerCase()
  return extension === 'har' || extension === 'json' ? extension : 'ndjson'
}

export function createEncoder({ format = 'ndjson', ...options }: EncodingOptions): Encoder {
  return { ndjson: linesEncoder, json: batchEncoder, har: harEncoder }[format](options)
}

function linesEncoder({ extensions }: EncodingOptions): Encoder {
  const described = new Set<string>()
  return {
    start: '',
    record(exchange) {
      // A tag's description is written once, so that later records with that tag need no extension.
      const tags = Object.keys(exchange.docs?.tagDescriptions ?? {})
      const isNew = tags.some((tag) => !described.has(tag))
      for (const tag of tags) described.add(tag)
      return `${irRecordJson(isNew ? exchange : withoutTagDescriptions(exchange), extensions)}\n`
    },
    end: () => '',
  }
}

function batchEncoder({ extensions, metadata = {} }: EncodingOptions): Encoder {
  const tags = new Map<string, string>()
  let count = 0
  return {
    start: '{"version":"ir.v1","records":[',
    record(exchange) {
      for (const [tag, description] of Object.entries(exchange.docs?.tagDescriptions ?? {}))
        tags.set(tag, description)
      return `${count++ > 0 ? ',' : ''}\n${irRecordJson(withoutTagDescriptions(exchange), extensions)}`
    },
    end() {
      const found = [...tags].map(([name, description]) => ({ name, description }))
      const byName = new Map([...(metadata.tagDefinitions ?? []), ...found].map((tag) => [tag.name, tag]))
      const tagDefinitions = byName.size > 0 ? [...byName.values()] : undefined
      return `\n],"metadata":${JSON.stringify({ ...metadata, tagDefinitions, source: 'wharf', recordCount: count })}}\n`
    },
  }
}

function withoutTagDescriptions(exchange: Exchange): Exchange {
  return { ...exchange, docs: { ...exchange.docs, tagDescriptions: undefined } }
}

/** Whether a HAR file that begins with this text was written by `harEncoder`. */
export function isOwnHar(start: string): boolean {
  return start.includes('"creator":{"name":"Wharf"')
}

function harEncoder(): Encoder {
  const creator = JSON.stringify({ name: 'Wharf', version: wharfVersion() })
  let count = 0
  return {
    start: `{"log":{"version":"1.2","creator":${creator},"entries":[`,
    record: (exchange) => `${count++ > 0 ? ',' : ''}\n${JSON.stringify(toHarEntry(exchange))}`,
    end: () => '\n]}}\n',
  }
}
