// The shapes of `--json` output and of HTTP replies. After a deliberate addition, run `npm run api-shapes`.
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { createWholeProgram } from '../../packages/cli/src/program.ts'
import { repository } from '../support/files.js'
import { kuboBin } from '../support/kubo.js'
import { initdbBin } from '../support/postgres.js'
import { startServer } from '../support/server.js'
import { fakeTerminal } from '../support/terminal.js'
import { expectReport } from './released.js'
import { shapeOf, takeShapes } from './shapes.js'

/** These need a stall, a full disk or a shutdown, which the server's own tests bring about. */
const faultStatuses = ['503', '504', '507']

test('a shape has paths, types and error codes, and no other values', () => {
  expect(shapeOf({ items: [{ size: 1 }, { code: 'busy', note: null }], name: 'site' })).toEqual([
    '$: object',
    '$.items: array',
    '$.items[]: object',
    '$.items[].size: number',
    '$.items[]: object',
    '$.items[].code: "busy"',
    '$.items[].note: null',
    '$.name: string',
  ])
})

/** A command that only groups others, as `key` does, has neither flags nor arguments. */
function runnable(command, path) {
  const isGroup = command.commands.length > 0 && command.options.length + command.registeredArguments.length === 0
  return [...(isGroup ? [] : [path]), ...command.commands.flatMap((sub) => runnable(sub, `${path} ${sub.name()}`))]
}

describe.skipIf(!kuboBin || !initdbBin)('the shapes', () => {
  let shapes
  beforeAll(async () => {
    shapes = await takeShapes(join(repository, 'dist'))
  })

  test.each(['output.txt', 'replies.txt'])('are as reported in %s', (name) => expectReport(name, shapes[name]))

  test('cover a result of every command: else add a step to every-command.js', async () => {
    const { commands } = await createWholeProgram(fakeTerminal().terminal)
    const results = shapes['output.txt'].split('\n').filter((line) => / \$(\[\])?\.(?!error\b)/.test(line))
    const covered = new Set(results.map((line) => line.split(/ --| \(/)[0]))
    const all = commands.flatMap((command) => runnable(command, `carpin ${command.name()}`))
    expect([...covered].sort()).toEqual(all.sort())
  })

  test('cover each method and documented status of every route: else add a step to every-route.js', async () => {
    const { table } = (await startServer()).server
    const isCovered = (start) => `\n${shapes['replies.txt']}`.includes(`\n${start}`)
    const missing = table
      .flatMap(({ routes }) => routes)
      .flatMap(({ methods, path, responses }) => {
        const statuses = Object.keys(responses).filter((status) => !faultStatuses.includes(status))
        return [
          ...methods.filter((method) => !isCovered(`${method} ${path} (2`)),
          ...statuses.filter((status) => !methods.some((method) => isCovered(`${method} ${path} (${status}`))),
        ].map((what) => `${path}: ${what}`)
      })
    expect(missing).toEqual([])
  })
})
