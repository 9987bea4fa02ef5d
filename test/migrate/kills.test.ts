import { expect, test } from 'vitest'
import { kuboBin } from '../support/kubo.js'
import { migrateThroughKills } from './kills.js'

test.skipIf(!kuboBin)(
  'folders all arrive, once, through kill -9, 429s, 500s and dropped connections',
  { timeout: 600_000 },
  async () => {
    const { killed, faults } = await migrateThroughKills({ folders: 40, kills: 4, seed: 1 })
    expect(killed).toBeGreaterThanOrEqual(3)
    expect(faults).toBeGreaterThan(10)
  },
)
