import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Plugin } from 'vite'

const PACKAGE_FOLDER = /^\0?(.*\/node_modules\/(?:@[^/]+\/)?[^/]+)\//
const LEGAL_FILE = /^(licen[cs]e|copying|notice|third.?party)/i

/**
 * Writes the licences and notices of every package in a bundle. Vite's own list leaves out notices
 * and fonts, and fails on a package that keeps its licences in a folder.
 */
export function listLicences(): Plugin {
  return {
    name: 'list-licences',
    generateBundle(_options, bundle) {
      const sources = Object.values(bundle).flatMap((file) =>
        file.type === 'chunk'
          ? file.moduleIds
          : file.originalFileNames.map((name) => resolve(this.environment.config.root, name)),
      )
      const folders = new Set(
        sources.flatMap((path) => PACKAGE_FOLDER.exec(path.replaceAll('\\', '/'))?.[1] ?? []),
      )
      const sections = [...new Set([...folders].map(describePackage))].toSorted()
      const source = ['# Libraries in this bundle', ...sections].join('\n\n')
      this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.md', source })
    },
  }
}

function describePackage(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const texts = readdirSync(folder)
    .filter((file) => LEGAL_FILE.test(file))
    .flatMap((file) => textsAt(join(folder, file)))
  return [`## ${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n')
}

function textsAt(path: string): string[] {
  return statSync(path).isDirectory()
    ? readdirSync(path).flatMap((file) => textsAt(join(path, file)))
    : [readFileSync(path, 'utf8').trim()]
}
