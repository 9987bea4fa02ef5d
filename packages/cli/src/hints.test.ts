import { expect, test } from 'vitest'
import { hintsInSource } from '../../../test/support/hints.js'
import { fakeTerminal } from '../../../test/support/terminal.js'
import { createWholeProgram } from './program.ts'

/** What is wrong with a command line, if anything. It is parsed, and not run. */
async function flawOf(words) {
  const program = await createWholeProgram(fakeTerminal().terminal)
  const disarm = (command) => {
    if (command.commands.length === 0 || command._actionHandler) command.action(() => {})
    for (const subcommand of command.commands) disarm(subcommand)
  }
  disarm(program)
  return program.parseAsync(words, { from: 'user' }).then(
    () => undefined,
    (error) => (error.exitCode === 0 ? undefined : error.message),
  )
}

test.each(['unpin --from', 'unpin', 'provider drop a', 'gc --everything'])('"%s" is seen to be wrong', async (line) => {
  expect(await flawOf(line.split(' '))).toMatch(/^error: /)
})

test('every command that a message names exists, with its flags and all of its arguments', async () => {
  const hints = hintsInSource()
  expect(hints.length).toBeGreaterThan(40)
  const flaws = []
  for (const { file, words } of hints) {
    const flaw = await flawOf(words.map((word) => (word === 'N' ? '1' : word)))
    if (flaw) flaws.push(`${file}: carpin ${words.join(' ')}: ${flaw}`)
  }
  expect(flaws).toEqual([])
})
