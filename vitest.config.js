import { defineConfig } from 'vitest/config'
import { inlineForVite } from './scripts/inline.js'
import { CountsReporter } from './test/support/counts-reporter.js'

export default defineConfig({
  plugins: [inlineForVite],
  test: {
    include: ['packages/*/src/**/*.test.ts', 'test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.js',
    reporters: ['default', new CountsReporter()],
    maxWorkers: Number(process.env.TEST_WORKERS ?? 3),
    // These only catch hangs: no test depends on how fast the machine is.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Nothing in a test may reach the real default gateways.
    env: { CARPIN_GATEWAYS: 'http://127.0.0.1:9' },
  },
})
