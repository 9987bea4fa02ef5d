// Files that look like secrets. Names decide, so that a large input costs one test for each and almost no reads.
import { readFile } from 'node:fs/promises'
import type { TreeEntry } from '../format/unixfs/write/tree.ts'

const secretFolder = /^\.(?:git|ssh|aws|gnupg)$/i
const secretFile =
  /^(?:\.env\..+|\.(?:netrc|pgpass|htpasswd|git-credentials|dev\.vars)|id_(?:rsa|dsa|ecdsa|ed25519))$|\.(?:env|p12|pfx|jks|kdbx|tfstate)$/i
const sample = /(?:^|\.)(?:example|sample|template|dist)(?:\.|$)/i
/** These are as often harmless: a certificate, a slide deck, the address of a registry. */
const doubtfulFile = /\.(?:pem|key)$|^(?:\.npmrc|(?:keys?|identity)\.txt|(?:credentials|service-?account.*)\.json)$/i
const secretText = /PRIVATE KEY-----|AGE-SECRET-KEY-1|_auth(?:Token)?\s*=\s*[^\s$]|"(?:client_secret|refresh_token)"/

const mostFilesRead = 100
const largestFileRead = 64 * 1024

/** Their paths within the tree. A folder is named once, without what is in it. */
export async function findSecrets(tree: TreeEntry): Promise<string[]> {
  const found: string[] = []
  const doubtful: { path: string; onDisk: string }[] = []
  const levels = [{ prefix: '', entries: tree.kind === 'folder' ? tree.entries : [tree] }]
  for (const { prefix, entries } of levels) {
    for (const entry of entries) {
      const { name } = entry
      if (entry.kind === 'folder') {
        if (secretFolder.test(name)) found.push(`${prefix}${name}/`)
        else levels.push({ prefix: `${prefix}${name}/`, entries: entry.entries })
      } else if (entry.kind !== 'file' || entry.size === 0) continue
      else if (secretFile.test(name) && !sample.test(name)) found.push(prefix + name)
      else if (entry.size <= largestFileRead && doubtfulFile.test(name) && 'path' in entry.source) {
        doubtful.push({ path: prefix + name, onDisk: entry.source.path })
      }
    }
  }
  for (const { path, onDisk } of doubtful.slice(0, mostFilesRead)) {
    // Packing says what is wrong with a file that cannot be read.
    if (secretText.test(await readFile(onDisk, 'latin1').catch(() => ''))) found.push(path)
  }
  return found.sort()
}
