import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startKubo } from '../../test/support/kubo.js'
import { measure } from './measure.js'
import { carpin, clear, plainEnv, scratchFolder } from './setup.js'

/** Lends a new, empty node. */
export async function withKubo(use) {
  const kubo = await startKubo()
  try {
    return await use(kubo)
  } finally {
    await kubo.stop()
    clear(kubo.repo)
  }
}

/** Measures `carpin migrate` in a new home. */
export async function migrate(providers, ...args) {
  const home = scratchFolder()
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers, gateways: [] }))
  return measure(carpin('migrate', ...args, '--home', home), { cwd: home, env: plainEnv }).finally(() => clear(home))
}
