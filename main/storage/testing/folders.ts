import * as fs from 'node:fs'
import { join } from 'node:path'
import { LocalBackend } from '../backends/local/local-backend'
import { foldKey } from '../keys'
import { Storage } from '../storage'

/** The text of every plain file below a folder, by its path. */
export function contentOf(root: string) {
  const paths = fs.readdirSync(root, { recursive: true, encoding: 'utf8' })
  const files = paths.filter((path) => fs.lstatSync(join(root, path)).isFile())
  return Object.fromEntries(files.map((path) => [path, fs.readFileSync(join(root, path), 'utf8')]))
}

/** A path that ends in a name saved as Latin-1, which only Linux allows. */
export function latin1Path(folder: string, name: string) {
  return Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')])
}

/** A disk such as a Mac's, which ignores case and Unicode normalisation. */
export function foldingDisk(root: string) {
  const backend = new LocalBackend(root)
  const localPath = backend.localPath.bind(backend)
  backend.localPath = (key) => localPath(foldKey(key))
  return new Storage(backend)
}
