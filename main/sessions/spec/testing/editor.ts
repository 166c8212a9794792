// A Spec tab without a window: the calls that it makes, on a real engine.
import { join } from 'node:path'
import { call, harFile } from '../../../inference/testing/traffic'
import { testEngine } from '../../../testing/engine'
import { folderWith } from '../../../testing/temp'

type Engine = ReturnType<typeof testEngine>

export const START = [
  call('GET /pets/1', { id: 1, legs: 4, nick: null }),
  call('GET /pets/2', { id: 2, legs: 2, nick: 'x' }),
]
export const MORE = [call('GET /pets/3', { id: 3, legs: 3.5, nick: 'y', colour: 'red' })]
export const WRITTEN = "openapi: 3.1.0\ninfo:\n  title: Café\n  version: '1'\npaths: {}\n"

export function editorOn(engine: Engine, sessionId: string) {
  const get = () => engine.call('spec:get', { sessionId })
  const textOf = async (file?: string) => {
    const { text, partTexts } = await engine.call('spec:getParts', { sessionId, files: file ? [file] : [] })
    return file ? partTexts![file] : text!
  }
  return {
    textOf,
    engine,
    sessionId,
    get,
    check: (fetchRemote = false) => engine.call('spec:check', { sessionId, fetchRemote }),
    learn: (traffic = MORE) =>
      engine.runJob('imports:start', { locations: [harFile(traffic)], sessionId }).then(get),
    at: async () => ({ sessionId, revision: (await get()).revision }),
    async type(old: string | RegExp, replacement: string, file?: string) {
      const { revision } = await get()
      const text = (await textOf(file)).replace(old, () => replacement)
      await engine.call('spec:write', { sessionId, revision, text, file })
    },
  }
}

export async function imported(file = harFile(START)) {
  const engine = testEngine()
  return editorOn(engine, (await engine.runJob('imports:start', { locations: [file] })).sessionId)
}

/** Gives the location of the first. */
export function files(contents: Record<string, string | Buffer>) {
  return join(folderWith(contents), Object.keys(contents)[0]!)
}

export async function opened(location: string, engine = testEngine()) {
  return editorOn(engine, (await engine.call('spec:open', { location, link: true })).id)
}

export const SPLIT = {
  'api.yaml': `${WRITTEN}components:\n  schemas:\n    Id: { type: string }\n    Pet: { $ref: 'parts/pet.yaml#/Pet' }\n`,
  'parts/pet.yaml': "# Pets\nPet:\n  type: objekt\n  items: { $ref: '../api.yaml#/components/schemas/Id' }\n",
}
