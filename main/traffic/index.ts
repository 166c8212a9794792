// Records: reading them from HAR, Postman and IR, making them, and writing them out.

export type {
  ApiMetadata,
  Body,
  Exchange,
  ExchangeDocs,
  ExchangeRequest,
  ExchangeResponse,
  Pair,
  WebSocketFrame,
} from '../../shared/exchange'
export { maskExchange } from '../../shared/secrets'
export { newRecord, type RecordBuilder } from './record-builder'

// Reading
export type { FileOutcome, TrafficFormat } from '../../shared/traffic-files'
export type { PostmanOptions } from './postman/options'
export type { Input } from './read/input-files'
export { readExchanges, readRecords } from './read/read-inputs'
export type { ReadOptions } from './read/read-options'
export { validateTraffic, type Finding, type ValidateOptions } from './validate'

// Writing
export { multiWriter, nonBlockingWriter, type NonBlockingOptions } from './write/combinators'
export type { EncodingOptions, RecordFormat } from './write/encoders'
export { locationWriter, type LocationWriterOptions } from './write/location-writer'
export { memoryWriter, recordChannel, type RecordChannel } from './write/memory'
export { writeAll, type RecordWriter } from './write/record-writer'
export { streamWriter } from './write/stream-writer'
