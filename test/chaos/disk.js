// A disk that can be filled.
import { execFileSync, spawnSync } from 'node:child_process'
import { rmSync, statfsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { temporaryFolder } from '../support/files.js'

/** A tmpfs in a new folder, or undefined where this user may not mount one. */
export function mountDisk(size) {
  const folder = temporaryFolder()
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', folder]).status !== 0) return undefined
  const ballast = join(folder, 'ballast')
  function unmount() {
    process.off('exit', unmount)
    spawnSync('umount', ['--lazy', folder])
  }
  process.once('exit', unmount)
  return {
    kind: 'tmpfs',
    folder,
    unmount,
    fill() {
      const { bavail, bsize } = statfsSync(folder)
      spawnSync('fallocate', ['--length', String(Math.max(1, bavail * bsize - 2 ** 24)), ballast])
      try {
        for (let n = 0; n < 2048; n++) writeFileSync(ballast, Buffer.alloc(2 ** 20), { flag: 'a' })
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error
      }
    },
    clear: () => rmSync(ballast, { force: true }),
  }
}

/** The nearest thing without a mount: the running processes may write no byte to any file. */
export function limitedDisk() {
  if (spawnSync('prlimit', ['--version']).status !== 0) return undefined
  const limit = (members, size) => {
    for (const { pid } of members) if (pid) execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${size}:`])
  }
  return {
    kind: 'file size limit',
    folder: temporaryFolder(),
    unmount() {},
    fill: (members) => limit(members, 0),
    clear: (members) => limit(members, 'unlimited'),
  }
}
