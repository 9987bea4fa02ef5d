import { defineConfig } from 'vitest/config'
import { inlineForVite } from './scripts/inline.js'
import { CountsReporter } from './test/support/counts-reporter.js'

/** For a pinner that a test opens in its own process, with neither `gateways` nor `routers`. */
const noPublicServices = {
  name: 'no-public-services',
  transform: (code, id) =>
    id.endsWith('/read/public-services.ts') ? code.replaceAll('https://', 'http://127.0.0.1:9/') : undefined,
}

const unitTests = ['packages/*/src/**/*.test.ts']
/** These share their modules, which saves a third of the time. A file that mocks one cannot be among them. */
const quickTests = {
  include: [...unitTests, 'test/{docs,layers}.test.ts'],
  exclude: ['**/node_modules/**', '**/pins/paths.test.ts'],
  isolate: false,
}

export default defineConfig(({ mode }) => ({
  plugins: [inlineForVite, noPublicServices],
  test: {
    ...(mode === 'quick' ? quickTests : { include: [...unitTests, 'test/**/*.test.ts'] }),
    globalSetup: 'test/support/global-setup.js',
    reporters: ['default', new CountsReporter()],
    maxWorkers: Number(process.env.TEST_WORKERS ?? 3),
    // These only catch hangs: no test depends on how fast the machine is.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Nothing in a test may reach a public gateway, router or indexer. Where gateways are set, there are no default routers.
    env: { CARPIN_GATEWAYS: 'http://127.0.0.1:9', CARPIN_ROUTERS: '', CARPIN_INDEXERS: 'http://127.0.0.1:9' },
  },
}))
