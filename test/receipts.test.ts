import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { runCli } from './support/cli.js'
import { temporaryFolder, writeTree } from './support/files.js'

it('signs, rotates and verifies from the command line', async () => {
  const [home, cwd] = [temporaryFolder(), writeTree({ 'a.txt': 'hello' })]
  const outputs = []
  async function carpin(...args) {
    const result = await runCli(args, { home, cwd })
    outputs.push(result.stdout, result.stderr)
    return result
  }
  const line = async (...args) => (await carpin(...args)).stdout.trim()

  const root = await line('pin', 'a.txt')
  const firstKey = await line('key', 'new')
  const anchor = await line('receipt', '-o', 'old.car')
  const secondKey = await line('key', 'rotate')
  const head = await line('receipt', '-o', 'new.car', '--pin')
  const keys = JSON.parse(await line('key', 'ls', '--json'))
  expect(keys.map(({ did }) => did)).toEqual([firstKey, secondKey])
  for (const { file } of keys) expect(outputs.join()).not.toContain(readFileSync(file, 'utf8').split('\n')[1])

  const stranger = { home: join(temporaryFolder(), 'none'), cwd }
  const verified = await runCli(['receipt', 'verify', 'new.car', '--anchor', anchor, '--list', '--json'], stranger)
  expect(JSON.parse(verified.stdout)).toMatchObject({ cid: head, sequence: 3, entries: [{ name: 'a.txt', root }] })
  expect(existsSync(stranger.home)).toBe(false)

  const old = ['receipt', 'verify', 'old.car', '--anchor', anchor]
  const rolledBack = { code: 1, stdout: '', stderr: expect.stringMatching(/rolled back/) }
  expect(await runCli([...old, '--head', head], stranger)).toMatchObject(rolledBack)
  expect(await carpin(...old)).toMatchObject(rolledBack)
  expect(await line(...old, '--no-remember')).toBe(anchor)
})
