import { createHash } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { formatAddress, parseAddress, tryParseAddress } from '../../format/address.ts'
import { parseHttpUrl } from '../../net/http.ts'
import { looksLikeKey } from '../../net/secrets.ts'
import { isNameAddress, parseName } from '../names/name.ts'

/** Where a set comes from. */
export interface SetAddress {
  kind: 'file' | 'url' | 'content' | 'name'
  address: string
  /** One spelling for each source, without secrets. It is also the set's name unless it is given one. */
  label: string
}

/** Reads an address that is not a file, such as one that a stranger's document gives. */
export function tryRemoteAddress(text: string): SetAddress | undefined {
  if (isNameAddress(text)) {
    const { kind, id, path } = parseName(text)
    const address = [`${kind === 'ens' ? 'ens' : 'ipns'}://${id}`, ...path].join('/')
    return { kind: 'name', address, label: address }
  }
  const content = /^ipfs:/i.test(text) ? parseAddress(text) : tryParseAddress(text)
  return content && { kind: 'content', address: formatAddress(content), label: `ipfs://${formatAddress(content)}` }
}

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 8)
const isKey = (part: string): boolean => looksLikeKey(part) && !/\.[a-z]{3,4}$/i.test(part) && !tryParseAddress(part)

export function parseSetAddress(text: string, cwd = process.cwd()): SetAddress {
  if (/^https?:\/\//i.test(text)) {
    const { origin, pathname, search } = parseHttpUrl(text)
    // A query or a folder's name may be a token, but two of them are two sets.
    const path = pathname.replace(/[^/]+/g, (part) => (isKey(part) ? digestOf(part) : part))
    return { kind: 'url', address: text, label: origin + path + (search && `?${digestOf(search)}`) }
  }
  const path = resolve(cwd, text)
  if (existsSync(path)) return { kind: 'file', address: path, label: inRealFolder(path) }
  const remote = tryRemoteAddress(/^[^/\\]+\.eth$/i.test(text) ? `ens://${text}` : text)
  return remote ?? { kind: 'file', address: path, label: path }
}

/** Links to its folder name the same set, and a link that is the file may be pointed elsewhere. */
function inRealFolder(path: string): string {
  return resolve(realpathSync(dirname(path)), basename(path))
}
