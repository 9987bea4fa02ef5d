import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Gives the run one temporary folder, removed at its end. */
export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), 'carpin-test-'))
  process.env.CARPIN_TEST_TMP = folder
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
}
