import { readdirSync, readFileSync } from 'node:fs'
import { basename, join, sep } from 'node:path'
import react from '@vitejs/plugin-react'
import { defineConfig, type UserConfig } from 'vite'
import { listLicences } from './.ci/licences.ts'

const root = import.meta.dirname
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** `NAME.entry.ts` starts a process, `NAME.worker.ts` a thread, and a top `index.ts` is a library entry point. */
function nodeEntries(): Record<string, string> {
  const entries: Record<string, string> = {}
  for (const file of readdirSync(join(root, 'main'), { recursive: true, encoding: 'utf8' })) {
    const path = join(root, 'main', file)
    if (/\.(entry|worker)\.ts$/.test(file)) entries[basename(file).replace(/(\.entry)?\.ts$/, '')] = path
    if (/^([\w-]+.)?index\.ts$/.test(file)) entries[file.replace(sep, '.').replace(/\.ts$/, '')] = path
  }
  return entries
}

/** `dependencies` are loaded at run time; `devDependencies` are bundled, ESM-only ones included. */
function nodeConfig(): UserConfig {
  return {
    logLevel: 'warn',
    publicDir: false,
    plugins: [listLicences()],
    ssr: { noExternal: true, external: ['electron', ...Object.keys(manifest.dependencies)] },
    build: {
      ssr: true,
      outDir: 'dist/node',
      // The oldest Node that the tests' Electron runtime carries.
      target: 'node18',
      rolldownOptions: {
        input: nodeEntries(),
        // Or helpers that chunks share would show among the library's exports.
        preserveEntrySignatures: 'strict',
        output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' },
      },
    },
  }
}

function rendererConfig(): UserConfig {
  return {
    root: 'renderer',
    base: './',
    logLevel: 'warn',
    plugins: [react(), listLicences()],
    worker: { format: 'es' },
    build: {
      outDir: '../dist/renderer',
      emptyOutDir: true,
      target: 'chrome114',
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      // Monaco and Swagger UI are large, local, and loaded only when first shown.
      chunkSizeWarningLimit: 6000,
    },
  }
}

/** What `npm run dev` runs. It stays apart from dist/node, and so out of the app and the package. */
function devToolsConfig(): UserConfig {
  return {
    logLevel: 'warn',
    publicDir: false,
    build: {
      ssr: true,
      outDir: 'dist/dev',
      target: 'node18',
      rolldownOptions: {
        input: ['main/dev/dev.ts', 'main/dev/window.ts'],
        output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name].cjs' },
      },
    },
  }
}

export default defineConfig(({ mode }) => {
  if (mode === 'node') return nodeConfig()
  return mode === 'dev-tools' ? devToolsConfig() : rendererConfig()
})
