// Finds the real programs that tests run against: by variable, on the PATH, or through micromamba.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'

const debianPostgres = '/usr/lib/postgresql'
const programs = {
  kubo: { variable: 'KUBO_BIN', file: 'ipfs', conda: 'kubo=0.40.1' },
  minio: { variable: 'MINIO_BIN', file: 'minio', conda: 'minio-server' },
  garage: { variable: 'GARAGE_BIN', file: 'garage', conda: 'garage=2' },
  age: { variable: 'AGE_BIN', file: 'age', conda: 'age' },
  actionlint: { variable: 'ACTIONLINT_BIN', file: 'actionlint', conda: 'actionlint' },
  caddy: { variable: 'CADDY_BIN', file: 'caddy', conda: 'caddy=2' },
  rclone: { variable: 'RCLONE_BIN', file: 'rclone', conda: 'rclone' },
  restic: { variable: 'RESTIC_BIN', file: 'restic', conda: 'restic' },
  chromium: { variable: 'CHROMIUM_BIN', file: 'chromium' },
  // The other PostgreSQL programs are in the same folder.
  initdb: {
    variable: 'INITDB_BIN',
    file: 'initdb',
    conda: 'postgresql',
    folders: existsSync(debianPostgres) ? readdirSync(debianPostgres).map((v) => join(debianPostgres, v, 'bin')) : [],
  },
  nodeLts: { variable: 'NODE_LTS_BIN', file: 'node', conda: 'nodejs=24', notOnPath: true },
}

const isWindows = process.platform === 'win32'
/** Where a conda package may put its program. */
const condaFolders = isWindows ? ['', 'Library/bin', 'Scripts', 'bin'] : ['bin']

const findIn = (folders, file) =>
  folders.map((folder) => join(folder, isWindows ? `${file}.exe` : file)).find(existsSync)

function install(name, { file, conda }) {
  const cache = join(homedir(), '.cache', 'carpin-test-programs')
  const prefix = join(cache, name)
  const folders = condaFolders.map((folder) => join(prefix, folder))
  const lock = `${prefix}.lock`
  mkdirSync(cache, { recursive: true })
  // Test files run side by side, and only one of them may install.
  for (;;) {
    try {
      mkdirSync(lock)
      break
    } catch {
      const age = Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now())
      if (age > 600_000) rmSync(lock, { recursive: true, force: true })
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50)
    }
  }
  try {
    if (!findIn(folders, file))
      spawnSync('micromamba', ['create', '-y', '-q', '-p', prefix, '-c', 'conda-forge', conda])
  } finally {
    rmSync(lock, { recursive: true })
  }
  return findIn(folders, file)
}

/** The program's path. Without the program this warns and gives undefined, or throws under CI. */
export function findProgram(name) {
  // Vitest's mode: the quick run leaves out all that needs a real program.
  if (process.env.MODE === 'quick') return undefined
  const program = programs[name]
  const folders = [...(program.folders ?? []), ...(program.notOnPath ? [] : process.env.PATH.split(delimiter))]
  const path =
    process.env[program.variable] ?? findIn(folders, program.file) ?? (program.conda && install(name, program))
  if (path) return path
  const message = `${name} was not found: set ${program.variable} or put ${program.file} on the PATH`
  if (process.env.CI) throw new Error(message)
  console.warn(`SKIPPING the tests that need it: ${message}`)
  return undefined
}
