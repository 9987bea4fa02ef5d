import { Writable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import manifest from '../../../package.json' with { type: 'json' }
import { writeTree } from '../../../test/support/files.js'
import { fakeTerminal, runInProcess } from '../../../test/support/terminal.js'
import { positionsIn } from './completion/positions.ts'
import { createWholeProgram } from './program.ts'
import { run } from './run.ts'
import { Terminal } from './terminal/terminal.ts'

const paths = positionsIn(await createWholeProgram(fakeTerminal().terminal)).map(({ path }) => path)

test.each(paths)('%s --help has an example, whose flags exist', async (path) => {
  const { code, stdout } = await runInProcess([...path.split(' ').slice(1), '--help'])
  expect(code).toBe(0)
  const [help, examples = ''] = stdout.split(/^Examples?:$/m)
  expect(examples).toContain(path)
  if (help.includes('Commands:')) return
  const own = examples.split(/[\n|;&)]/).flatMap((line) => line.split(path).slice(1))
  for (const flag of own.join(' ').match(/(?<= )--[a-z-]+/g) ?? []) expect(help).toContain(flag)
})

test('prints the version, and a command’s help by name', async () => {
  expect(await runInProcess(['--version'])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' })
  expect((await runInProcess(['--home', 'ls', 'help', 'pin'])).stdout).toContain('--copies <count>')
})

describe('wrong usage exits with 2', () => {
  test.each([
    [[], 'Usage: carpin'],
    [['provider'], 'Usage: carpin provider'],
    [['pni'], 'Did you mean pin?'],
    [['constructor'], "unknown command 'constructor'"],
    [['pin'], 'missing required argument'],
    [['cid', 'a', 'b'], 'too many arguments'],
    [['pin', 'a', '--copies', '0'], 'Give a whole number, 1 or more.'],
    [['pin', 'a', '--to', ','], 'Give one or more names'],
    [['ls', '--state', 'done'], 'The states are queued'],
    [['ls', '--all', '--limit', '3'], 'cannot be used with'],
    [['ls', '--\x1b[2J'], '--\\u001b[2J'],
  ])('%j', async (args, words) => {
    expect(await runInProcess(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(words) })
  })
})

test.each([
  ['--json', 'ls'],
  ['ls', '--json'],
])('an error is JSON under %s %s, and has no stack', async (...args) => {
  const { code, stdout, stderr } = await runInProcess(args, { home: writeTree({ 'carpin.yaml': 'copis: 1' }) })
  expect(code).toBe(2)
  expect(JSON.parse(stdout)).toEqual({
    error: { code: 'invalid_config', message: expect.stringContaining('copis'), hint: 'Did you mean "copies"?' },
  })
  expect(stderr).toMatch(/^error: .*carpin\.yaml:1: copis is not a known key\n {2}Did you mean "copies"\?\n$/)
})

test.each([
  ['EPIPE', 0, ''],
  ['ENOSPC', 1, expect.stringContaining('Cannot write to stdout: the disk is full')],
])('when stdout fails with %s the exit code is %i', async (code, exitCode, words) => {
  const { terminal, output } = fakeTerminal()
  const stdout = new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code })) })
  const host = { stdout, stderr: terminal.stderr, env: terminal.env, cwd: () => terminal.cwd }
  expect(await run(['provider', 'ls', '--types'], new Terminal(host))).toBe(exitCode)
  await new Promise(setImmediate)
  expect(output.stderr).toEqual(words)
})
