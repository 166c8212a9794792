// The library's `openapi` entry point. docs/specs.md describes it.

export type { DocumentPath, PlacedProblem, Problem, TextRange } from '../../shared/spec-problems'
export type { Change, ChangeLevel, DocsViewer, MergeClash, SpecDiff } from '../../shared/review'
export type {
  DriftCause,
  DriftEvidence,
  DriftFinding,
  DriftKind,
  DriftReport,
  OperationCoverage,
  UpdateReport,
} from '../../shared/review'

// Writing
export * from './generate'
export type { ComponentsBuilder, OAuthFlows, SecuritySchemeBuilder } from './builder/components'
export type { OperationBuilder, ParameterOptions, PathBuilder } from './builder/operations'
export type { RequestBodyBuilder, ResponseBuilder, Status } from './builder/operations'
export { allOfSchema, anyOfSchema, arraySchema, booleanSchema, integerSchema } from './builder/schemas'
export { numberSchema, objectSchema, oneOfSchema, refSchema, stringSchema } from './builder/schemas'
export type { SchemaBuilder, SchemaLike } from './builder/schemas'
export { newSpec, type SpecBuilder } from './builder/spec'
export { specText } from './document/spec-text'

// Reading and checking
export { loadSpec, type LoadedSpec, type LoadOptions } from './read/load'
export { parseSpec, type ParsedSpec, type ParseOptions } from './read/parse'
export { usableDocument } from './read/usable'
export { validateDocument, type ValidateOptions } from './validate/validate'
export { validateSpec } from './validate/validate-spec'

// Converting, comparing and merging
export { diffAsMarkdown, diffAsText } from '../../shared/diff-text'
export { convertDocument, type Converted } from './convert/convert'
export { diffDocuments, type DiffOptions } from './diff/diff'
export { findDrift, type DriftOptions } from './drift/drift'
export type { IgnoreRules } from './drift/ignore'
export { mergeDocuments, type Merged, type MergeInput } from './merge/merge'

// Serving
export { startMock, type MockOptions, type MockServer } from './mock/server'
export { serveDocs, type DocsOptions, type DocsServer } from './serve/server'
export { buildSite, type Site, type SiteOptions } from './site/site'
