// What a pin or a copy is has one owner, so only that folder, and the ledger that holds them, may query their tables.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'

const core = join(repository, 'packages/core/src')
const inBuilder = /(?:From|Into|Table|Join)\(\s*'(?:pins|copies|wants)\b/
const inSql = /\bsql(?:<.*?>)?`[^`]*\b(?:from|join|into|update) (?:pins|copies|wants)\b/

test('only pins/ and ledger/ name the tables of pins, copies and wants', () => {
  const folders = readdirSync(core, { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.test.ts'))
    .filter((file) => [inBuilder, inSql].some((pattern) => pattern.test(readFileSync(join(core, file), 'utf8'))))
    .map((file) => /^(pins|ledger)[\\/]/.exec(file)?.[1] ?? file)
  expect([...new Set(folders)].sort()).toEqual(['ledger', 'pins'])
})
