// What the runner starts. It checks this repository out unbuilt, so the first use in a job installs and builds it.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const root = new URL('..', import.meta.url)
const built = new URL('dist/action.js', root)

function run(program, args, shell = false) {
  // The installer has no use for the inputs, and one of them is a token.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('INPUT_')))
  const { status, error } = spawnSync(program, args, { cwd: fileURLToPath(root), env, shell, stdio: 'inherit' })
  if (status === 0) return
  console.log(`::error::Cannot set carpin up: ${error ? `${program} did not start` : `${program} failed`}`)
  process.exit(1)
}

if (!existsSync(built)) {
  const { packageManager } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'))
  const install = ['install', '--frozen-lockfile', '--ignore-scripts', '--filter=carpin', '--filter=@carpin/cli...']
  console.log('::group::Set carpin up')
  run('npm', ['exec', '--yes', `--package=${packageManager}`, '--', 'pnpm', ...install], process.platform === 'win32')
  run(process.execPath, ['scripts/build.js'])
  console.log('::endgroup::')
}
await import(built.href)
