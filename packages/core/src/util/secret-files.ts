// The home's `keys` folder: what must stay out of the ledger, and so out of backups and shared databases.
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { replaceFile, syncFolder } from './durable-file.ts'
import { systemCode, toCarpinError } from './errors.ts'

export function secretPath(home: string, name = ''): string {
  return join(home, 'keys', name)
}

export async function readSecret(home: string, name: string): Promise<string | undefined> {
  try {
    return await readFile(secretPath(home, name), 'utf8')
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw toCarpinError(error, `Cannot read ${secretPath(home, name)}`)
  }
}

/** On return it is on disk, for its owner's eyes only. */
export async function writeSecret(home: string, name: string, text: string): Promise<void> {
  const path = secretPath(home, name)
  try {
    if (await mkdir(secretPath(home), { recursive: true, mode: 0o700 })) await syncFolder(home).catch(() => {})
    await replaceFile(path, (temporary) => writeFile(temporary, text, { mode: 0o600, flag: 'wx' }))
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${path}`)
  }
}
