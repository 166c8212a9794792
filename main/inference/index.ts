// From traffic to an API model: fold exchanges into a summary, merge summaries, and resolve one.

export type { Correction, NoiseKind, PathSegment } from '../../shared/endpoints'
export type { Link, LinkInput, LinkOutput } from '../../shared/links'
export type { ExampleMode } from '../../shared/secrets/personal/kinds'
export type {
  ApiModel,
  MediaType,
  Operation,
  Parameter,
  Response,
  Schema,
  SecurityScheme,
  Tag,
} from './model'
export { createRouter, type Router } from './paths/router'
export { redact } from './redact'
export { resolve, type ResolveOptions } from './resolve'
export { fold } from './summary/fold'
export { parseSummary, serialiseSummary } from './summary/serialise'
export { createSummary, keepLiterals, merge, nameSecrets, type Summary } from './summary/summary'
