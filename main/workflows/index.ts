// The library's `workflows` entry point: what the commands do, from files to files. docs/library.md describes it.

export { fileTraffic, type FileTrafficOptions } from './file-traffic'
export { generate, type Generated, type ModelOptions } from './generate'
export { mergeSpecs } from './merge-specs'
export { openSpec, type OpenSpecOptions, type SpecInput } from './open-spec'
export { loadProject, type Project } from './project/project'
export { writeSite, type WriteSiteOptions } from './site'
export { summarise, type Summarised, type SummariseOptions } from './summarise/summarise'
export type { Selection, Traffic } from './traffic'
export { updateSpec, type UpdateOptions } from './update'
export { validateLocations } from './validate'
export { writeSpec, type OutputOptions } from './write-output'
