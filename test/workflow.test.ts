// The repository's own GitHub workflow, as far as it can be checked without running it.
import { spawnSync } from 'node:child_process'
import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { temporaryFolder } from './support/files.js'
import { readText } from './support/manual.js'
import { findProgram } from './support/programs.js'

const workflow = readText('.github/workflows/test.yml')
const actionlint = findProgram('actionlint')

test('it runs scripts that exist, on all three systems', () => {
  const { strategy, steps } = parse(workflow).jobs.test
  expect(strategy.matrix.os).toEqual(['ubuntu-latest', 'macos-latest', 'windows-latest'])
  const scripts = steps.flatMap(({ run }) => run?.match(/(?<=npm (?:run )?)(?!run )\S+/g) ?? [])
  expect(scripts).toContain('test')
  expect(Object.keys(JSON.parse(readText('package.json')).scripts)).toEqual(expect.arrayContaining(scripts))
})

describe.skipIf(!actionlint)('actionlint', () => {
  const lint = (input) =>
    spawnSync(actionlint, ['-shellcheck=', '-pyflakes=', '-'], { input, cwd: temporaryFolder(), encoding: 'utf8' })

  test('passes it', () => {
    expect(lint(workflow)).toMatchObject({ status: 0, stdout: '' })
  })

  test('does read it', () => {
    expect(lint(workflow.replace('matrix.os', 'matrix.system')).stdout).toContain('property "system" is not defined')
  })
})
