import type { Node } from '../openapi/document/nodes'
import type { LoadedSpec } from '../openapi/read/load'
import { usableDocument } from '../openapi/read/usable'
import { openSpec, type OpenSpecOptions } from './open-spec'

/** A description to work on: the file at `location`, or a text that stands in for it. */
export interface SpecInput {
  location: string
  text?: string
}

export type InputOptions = Omit<OpenSpecOptions, 'text'>

/** Throws, naming each place, if parts of the description cannot be had. */
export async function readInput(
  { location, text }: SpecInput,
  options: InputOptions,
): Promise<LoadedSpec & { document: Node }> {
  const spec = await openSpec(location, { ...options, text })
  return { ...spec, document: usableDocument(spec, options.onWarning) }
}
