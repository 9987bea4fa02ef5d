import { execFileSync, spawnSync } from 'node:child_process'
import { createCipheriv, randomBytes } from 'node:crypto'
import { closeSync, existsSync, fstatSync, fsyncSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deadGateway } from '../../test/support/cli.js'
import { repository, sharedPath } from '../../test/support/files.js'

/** Command lines for `measure`. */
export const carpin = (...args) => [process.execPath, join(repository, 'dist/cli.cjs'), ...args]
export const ipfsCar = (...args) => [process.execPath, join(repository, 'bench/node_modules/ipfs-car/bin.js'), ...args]
export const floor = (...args) => [process.execPath, join(repository, 'bench/lib/floor.js'), ...args]

let scratch

/** A new folder, removed when the suite ends. From the first call on, the tests' `temporaryFolder` is removed too. */
export function scratchFolder() {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'carpin-bench-'))
    process.env.CARPIN_TEST_TMP = scratch
    process.once('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }))
    process.once('SIGINT', () => process.exit(130))
    process.once('SIGTERM', () => process.exit(143))
  }
  return mkdtempSync(join(scratch, 'work-'))
}

/** Removes what a run wrote, and waits for the disk, so that the next run is not charged for either. */
export function clear(...paths) {
  for (const path of paths) rmSync(path, { recursive: true, force: true })
  spawnSync('sync', ['-f', scratch])
}

/**
 * Writes public test sets, such as `big`, `nft` and `tiny`, and gives `{ name: path }`. They are kept between runs
 * in the folder that `BENCH_SETS` names, if it is set. Without the generator the suite ends, saying so.
 */
export function makeSets(...names) {
  const generator = sharedPath('vectors/make-tree.mjs')
  if (!generator) process.exit(0)
  const folder = process.env.BENCH_SETS ?? scratchFolder()
  const missing = names.filter((name) => !existsSync(join(folder, name)))
  if (missing.length > 0) execFileSync(process.execPath, [generator, folder, ...missing], { stdio: 'inherit' })
  return Object.fromEntries(names.map((name) => [name, join(folder, name)]))
}

/** Adds a key stream to a file until it is `mebibytes` long, so that no chunk repeats. */
export function growFile(path, mebibytes) {
  const stream = createCipheriv('aes-128-ctr', randomBytes(16), Buffer.alloc(16))
  const zeros = Buffer.alloc(2 ** 20)
  const fd = openSync(path, 'a')
  for (let size = fstatSync(fd).size / zeros.length; size < mebibytes; size++) writeFileSync(fd, stream.update(zeros))
  fsyncSync(fd)
  closeSync(fd)
}

/**
 * The environment without what changes how Node starts, such as extra certificates to parse, or what carpin does. Its
 * dead gateway stands in for the public gateways and routers.
 */
export const plainEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(NODE|CARPIN)_/.test(name))),
  CARPIN_GATEWAYS: deadGateway,
}
