// The part of a provider's or the store's settings that says where it leads.
import { createHmac } from 'node:crypto'
import { isAbsolute, join, relative, resolve } from 'node:path'
import type { ProviderConfig } from '../providers/adapters/config.ts'
import type { StoreConfig } from '../store/settings.ts'

/** These change how a place is used, and not which one it is. */
const tuningKeys = [
  'limits',
  'stallTimeout',
  'allowInsecure',
  'partSize',
  'gateway',
  'gatewayToken',
  'publicUrl',
  'key',
  'group',
  'replicationMin',
  'replicationMax',
  'ipfsUrl',
  'filecoin',
  'pathStyle',
  'preferPinByCid',
]
/** The user's name or the key's id says whose account it is, and a weak password could be guessed from a digest. */
const passwordKeys = ['password', 'secretAccessKey', 'sessionToken']

const withoutPassword = (url: string): string => url.replace(/^([a-z]+:\/\/[^/:@]*):[^/]*@/i, '$1@')

/** A folder within the home moves with it. */
function folderIn(home: string, path: string): string {
  const within = relative(home, resolve(path))
  return within.startsWith('..') || isAbsolute(within) ? resolve(path) : within
}

export function providerSettings(config: ProviderConfig, home: string): string {
  // Temporary credentials have a new key each time.
  const isTemporary = 'sessionToken' in config && config.sessionToken
  const ignored = [...tuningKeys, ...passwordKeys, ...(isTemporary ? ['accessKeyId'] : [])]
  const entries = Object.entries(config)
    .filter(([key, value]) => value !== undefined && !ignored.includes(key))
    .map(([key, value]) => [
      key,
      key === 'path' ? folderIn(home, value) : key === 'url' ? withoutPassword(value) : value,
    ])
  return JSON.stringify(entries.sort())
}

const bucketAddress = (endpoint: string | undefined, path: string): string =>
  `${withoutPassword(endpoint ?? 's3:')}/${path}`.split('/').filter(Boolean).join('/')

export function storeAddress({ url, endpoint }: StoreConfig = {}, home: string): string {
  if (url?.startsWith('s3://')) return bucketAddress(endpoint, url.slice('s3://'.length))
  return folderIn(home, url ?? join(home, 'store'))
}

/** The folder of a provider that is one. */
export const folderOf = (config: ProviderConfig | undefined): string | undefined =>
  config?.type === 'directory' || config?.type === 'static' ? config.path : undefined

/** In the form of `storeAddress`, for a provider that is a folder or a bucket, as the store is. */
export function coldAddress(config: ProviderConfig, home: string): string | undefined {
  const folder = folderOf(config)
  if (folder) return folderIn(home, folder)
  if (config.type !== 's3' && config.type !== 'static') return undefined
  return bucketAddress(config.url, `${config.bucket}/${config.prefix ?? ''}`)
}

/** Settings hold secrets, so the ledger has only this of them. */
export function digestOf(settings: string, salt: string): string {
  return `settings:${salt}:${createHmac('sha256', salt).update(settings).digest('hex').slice(0, 24)}`
}

export const saltIn = (digest: string): string => digest.split(':')[1] ?? ''
export const isDigest = (place: string): boolean => place.startsWith('settings:')
