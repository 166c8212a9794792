/** The storage library. See docs/backends.md. */

// Opening locations and backends
export { openFolder, openLocation, openStorage, readLocation, writeLocation, type Place } from './locations'
export type { OpenOptions } from './open-options'
export { Storage, type Page, type StorageOptions, type TransferOptions } from './storage'
export { transfer, type TransferRequest } from './transfer'
export type { Content } from './content'
export type { RetryPolicy } from './retry'
export { StorageError } from './errors'
export { hashOf } from './hashes'
export type {
  ConnectionType,
  ContentHeaders,
  Entry,
  Features,
  Field,
  HashKind,
  Metadata,
  Preset,
  Settings,
  TransferProgress,
} from '../../shared/storage'

// Adding a backend
export {
  registerBackend,
  registeredBackends,
  unregisterBackend,
  type BackendContext,
  type BackendDefinition,
} from './registry'
export type {
  Backend,
  BackendFeatures,
  Chunks,
  CopyOptions,
  LinkOptions,
  ListOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  Source,
  WriteOptions,
} from './backend'
export { compareKeys } from './keys'

// Writing to several storages at once
export { MultiBackend, type MultiOptions } from './backends/multi/multi-backend'
export { MultiError, type WriteMode } from './backends/multi/member-failures'

// Layers
export { codecOfName, compress, decompress, type Codec } from './layers/compression'
export {
  decodeCsv,
  decodeLengthPrefixed,
  decodeNdjson,
  encodeCsv,
  encodeLengthPrefixed,
  encodeNdjson,
} from './layers/records'
