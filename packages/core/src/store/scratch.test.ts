import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { temporaryFolder } from '../../../../test/support/files.js'
import { Scratch } from './scratch.ts'

const processIn = (folder, digit) =>
  new Scratch(folder, { holder: digit.repeat(36), isAlive: async () => false }, async () => true)

test('marks that were made together outlast each other, and a sweep finds the key of each that is left', async () => {
  const folder = temporaryFolder()
  const dead = processIn(folder, '1')
  const long = 'l'.repeat(201)
  await dead.mark(long)
  const first = await dead.mark('first')
  await dead.mark('second')
  first.clear()
  await dead.mark('third')

  const settled = []
  await processIn(folder, '2').sweep(async (key) => settled.push(key) > 0)
  expect([settled.sort(), readdirSync(folder)]).toEqual([[long, 'second', 'third'], []])
})
