// An encrypted pin and its decryption, beside the age program and a plain pin.
import { execFileSync } from 'node:child_process'
import { appendFileSync, mkdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { seededBytes } from '../../test/support/files.js'
import { findProgram } from '../../test/support/programs.js'
import {
  carpin,
  formatMemory,
  formatSeconds,
  interleave,
  measure,
  quick,
  report,
  scratchFolder,
  table,
} from '../lib/index.js'

const age = findProgram('age')
if (!age) process.exit(0)

const folder = scratchFolder()
const [home, input, output, sealed, key] = ['home', 'in', 'out', 'sealed', 'key'].map((name) => join(folder, name))
const env = {
  ...process.env,
  CARPIN_HOME: home,
  CARPIN_GATEWAYS: 'http://127.0.0.1:9',
  PINATA_JWT: '',
  PINION_TOKEN: '',
}
const run = (command) => measure(command, { env, cwd: folder })
const keygen = join(dirname(age), 'age-keygen')
execFileSync(keygen, ['-o', key], { stdio: 'ignore' })
const recipient = execFileSync(keygen, ['-y', key], { encoding: 'utf8' }).trim()

const mebibytes = quick ? 128 : 512
const rounds = quick ? 1 : 3
const file = join(input, 'data')
mkdirSync(input)
for (let part = 0; part < mebibytes / 16; part++) appendFileSync(file, seededBytes(16 * 2 ** 20, part))
const rootOf = async (path) => (await run(carpin('cid', path))).stdout

let pinned
const pin =
  (...args) =>
  async () => {
    rmSync(home, { recursive: true, force: true })
    const result = await run(carpin('pin', ...args))
    pinned = result.stdout
    return result
  }
const get = (original) => async (round) => {
  const result = await run(carpin('get', pinned, '--identity', key, '-o', output))
  if (round === 0 && (await rootOf(output)) !== (await rootOf(original)))
    throw new Error(`${original} came back changed`)
  rmSync(output, { recursive: true })
  return result
}

const results = await interleave(
  {
    '`carpin pin`, not encrypted': pin(file),
    '`carpin pin --encrypt-to`, a file': pin(file, '--encrypt-to', recipient),
    '`carpin get --identity`, a file': get(file),
    '`carpin pin --encrypt-to`, a folder': pin(input, '--encrypt-to', recipient),
    '`carpin get --identity`, a folder': get(input),
    '`age`, encrypting only': () => run([age, '-r', recipient, '-o', sealed, file]),
    '`age`, decrypting only': () => run([age, '-d', '-i', key, '-o', `${sealed}.out`, sealed]),
  },
  { rounds },
)
const rows = Object.entries(results).map(([name, { seconds, peakBytes }]) => [
  name,
  formatSeconds(seconds),
  formatMemory(peakBytes),
])

report(
  'encryption',
  `## Encryption

${mebibytes} MiB of random bytes, pinned to the store alone. Whole process: the median of ${rounds}, interleaved. \`age\` is native code, and neither packs nor verifies blocks.

${table([['command', 'time', 'peak memory'], ...rows])}`,
)
