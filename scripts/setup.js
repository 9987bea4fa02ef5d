// Makes a fresh clone ready with only Node and npm: installs with the pinned pnpm, then builds.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const installedLock = 'node_modules/.pnpm/lock.yaml'
const isInstalled = existsSync(installedLock) && readFileSync(installedLock).equals(readFileSync('pnpm-lock.yaml'))

if (!isInstalled) {
  const { packageManager } = JSON.parse(readFileSync('package.json', 'utf8'))
  const pnpm = ['pnpm', 'install', '--frozen-lockfile', '--config.confirmModulesPurge=false']
  const { status } = spawnSync('npm', ['exec', '--yes', `--package=${packageManager}`, '--', ...pnpm], {
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  })
  if (status !== 0) process.exit(status ?? 1)
}
await import('./build.js')
