import { inject, vi } from 'vitest'

// Worker threads and the command line run from `dist/node`, which code finds only through `packagePath`.
// So a test that imports that module waits for a fresh build, and any other test builds nothing.
vi.mock('../base/paths', async (importOriginal) => {
  const { ensureBuilt } = await import('../../.ci/build.js')
  await ensureBuilt('node', { changedAt: inject('sourcesChangedAt') })
  return importOriginal()
})
