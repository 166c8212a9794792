import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{main,renderer,shared}/**/*.test.ts', 'bench/**/*.test.js'],
    globalSetup: ['main/testing/global-setup.ts'],
    setupFiles: ['main/testing/build-on-demand.ts'],
    // Many tests wait for servers and child processes, so even two cores keep two workers busy.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 180_000,
    env: { AWS_EC2_METADATA_DISABLED: 'true', METADATA_SERVER_DETECTION: 'none', WHARF_KEYCHAIN: 'off' },
  },
})
