// An encrypted pin and its decryption, beside the age program and the same commands with no key.
import { execFileSync } from 'node:child_process'
import { dirname, join } from 'node:path'
import { findProgram } from '../../test/support/programs.js'
import * as bench from '../lib/index.js'

const { carpin, clear, interleave, measure, quick, ratioCell, table, timeAndMemoryCell, timeCell } = bench

const age = findProgram('age')
if (!age) process.exit(0)

const folder = bench.scratchFolder()
const [home, input, output, sealed, key] = ['home', 'in', 'out', 'sealed', 'key'].map((name) => join(folder, name))
const env = { PATH: process.env.PATH, CARPIN_HOME: home, CARPIN_GATEWAYS: bench.plainEnv.CARPIN_GATEWAYS }
const run = (command) => measure(command, { env, cwd: folder })
const keygen = join(dirname(age), 'age-keygen')
execFileSync(keygen, ['-o', key], { stdio: 'ignore' })
const recipient = execFileSync(keygen, ['-y', key], { encoding: 'utf8' }).trim()
const mebibytes = quick ? 64 : 512
bench.growFile(input, mebibytes)

let pinned
async function pin(...args) {
  const result = await run(carpin('pin', input, ...args))
  pinned = result.stdout
  return result
}

/** Runs a command that must write the input again, and then leaves the disk as it was before the round. */
async function restoring(command) {
  clear()
  const result = await run(command)
  execFileSync('cmp', [input, output])
  clear(output, home, sealed)
  return result
}

const results = await interleave({
  encrypt: () => pin('--encrypt-to', recipient),
  decrypt: () => restoring(carpin('get', pinned, '--identity', key, '-o', output)),
  ageEncrypt: () => run([age, '-r', recipient, '-o', sealed, input]),
  ageDecrypt: () => restoring([age, '-d', '-i', key, '-o', output, sealed]),
  pin: () => pin(),
  get: () => restoring(carpin('get', pinned, '-o', output)),
})
const row = (work, own, peer, plain) => [
  work,
  timeAndMemoryCell(own),
  timeCell(peer),
  ratioCell(own, peer),
  timeCell(plain),
]

bench.report(
  'encryption',
  `## Encryption

A file of ${mebibytes} MiB goes into an empty store and out again. \`age\` only encrypts or decrypts. carpin also hashes every block,
and \`pin\` hashes the plaintext to know it again, and waits for the disk.

${table([
  ['work', 'carpin', '`age`', 'time against `age`', 'carpin with no key'],
  row('`pin --encrypt-to`', results.encrypt, results.ageEncrypt, results.pin),
  row('`get --identity -o`', results.decrypt, results.ageDecrypt, results.get),
])}`,
)
