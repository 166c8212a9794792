import { settle } from '../../../shared/errors'
import { findProblem, mergeFile } from '../../../shared/merge/file'

const methods = { mergeFile, findProblem }
export type MergeMethods = typeof methods

self.addEventListener('message', async ({ data: { name, args }, ports: [port] }: MessageEvent) => {
  port!.postMessage(await settle(() => Reflect.apply(methods[name as keyof MergeMethods], undefined, args)))
})
