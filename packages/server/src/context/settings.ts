import { CarpinError, type Duration, type ProfileName, profileNames, type Size } from '@carpin/core'
import { type JsonSchema, parseDuration, parseSize } from '@carpin/core/internal'
import type { LogLevel } from './types.ts'

export interface ServerLimits {
  /** The largest body of an upload. 32GiB by default. */
  maxBodySize?: Size | undefined
  /** Parts in one multipart body. 100,000 by default. */
  maxParts?: number | undefined
  /** Uploads at a time. 512 by default. */
  maxUploads?: number | undefined
  /** Downloads at a time. 512 by default. */
  maxDownloads?: number | undefined
  /** How long an upload may make no progress. 60s by default. */
  uploadTimeout?: Duration | undefined
  /** How long a download may make no progress. 12m by default. */
  downloadTimeout?: Duration | undefined
  /** How long `close` waits for running requests. 60s by default. */
  drainTimeout?: Duration | undefined
}

/** The `server` section of the configuration file. */
export interface ServerSettings {
  /** 127.0.0.1 by default. An address other than loopback needs a token or `allowAnonymous`. */
  host?: string | undefined
  /** 3001 by default. */
  port?: number | undefined
  /** The file of a certificate's chain, in PEM. With it the server speaks TLS, and takes up a renewal by itself. */
  tlsCert?: string | undefined
  /** The file of that certificate's private key. */
  tlsKey?: string | undefined
  /** The origin at which the IPFS network reaches the server. With `publicReads`, it announces the operator's pins. */
  publicUrl?: string | undefined
  /** The key that signs the server's announcements. */
  key?: string | undefined
  /** A bearer token that allows everything. With it, callers that send none are refused. */
  token?: string | undefined
  /** While no token exists, lets callers on other machines do everything, as local ones can. */
  allowAnonymous?: boolean | undefined
  /** Lets callers with no token read content. */
  publicReads?: boolean | undefined
  /** Names that the Host header may give besides `localhost` and IP addresses: `name`, `*.domain` or `*`. */
  allowedHosts?: string[] | undefined
  /** Domains besides `localhost` under which `CID.ipfs.DOMAIN` and `NAME.ipns.DOMAIN` serve sites, and no API. */
  subdomainHosts?: string[] | undefined
  /** Names that serve the site which their DNSLink leads to, and no API. */
  dnslinkHosts?: string[] | undefined
  /** Other origins whose web pages may call the server, such as `https://app.example`. */
  allowedOrigins?: string[] | undefined
  /** The profile of `/upload` and `/cid`. `kubo-v1` by default, whatever the pinner's own. */
  profile?: ProfileName | undefined
  /** Lets `/ipfs/` and `/ipns/` fetch what the store lacks. */
  gatewayFetches?: boolean | undefined
  /** With `false`, unfinished copies and other background work are left to another process. */
  work?: boolean | undefined
  logLevel?: LogLevel | 'silent' | undefined
  limits?: ServerLimits | undefined
}

const flag = (description: string): JsonSchema => ({ type: 'boolean', description })
const count = (description: string): JsonSchema => ({ type: 'integer', minimum: 1, description })
const amount = (description: string): JsonSchema => ({ type: ['integer', 'string'], minimum: 0, description })
const section = (description: string, properties: Record<string, JsonSchema>): JsonSchema => ({
  type: 'object',
  description,
  properties,
  additionalProperties: false,
})
const list = (description: string, pattern: string, item: string): JsonSchema => ({
  type: 'array',
  description,
  items: { type: 'string', pattern, description: item },
})

const tokenPattern = '^[!-~]+$'
const hostPattern = '^(\\*|(\\*\\.)?[\\w-]+(\\.[\\w-]+)*)$'
const hostForm = 'a host name with no port, such as pinner or *.example.org'
const originPattern = '^https?://[^/\\s]+$'
const originForm = 'an origin with no path, such as https://app.example'
const publicUrlPattern = '^https?://[^/\\s?#@]+/?$'
const publicUrlForm = 'a URL with no path, such as https://ipfs.example.org'

export const serverSettingsSchema: JsonSchema = section('the HTTP server', {
  host: { type: 'string', minLength: 1, description: 'the address to listen on, such as 127.0.0.1' },
  port: { type: 'integer', minimum: 0, maximum: 65_535, description: 'the port to listen on, such as 3001' },
  tlsCert: { type: 'string', format: 'path', description: "the file of a certificate's chain, in PEM" },
  tlsKey: { type: 'string', format: 'path', description: "the file of that certificate's private key" },
  publicUrl: { type: 'string', pattern: publicUrlPattern, description: publicUrlForm },
  key: { type: 'string', minLength: 1, description: "the key that signs the server's announcements" },
  token: { type: 'string', pattern: tokenPattern, description: 'a bearer token, in ASCII with no spaces' },
  allowAnonymous: flag('whether callers on other machines may do everything while no token exists'),
  publicReads: flag('whether callers with no token may read content'),
  allowedHosts: list('the names that callers reach the server by', hostPattern, hostForm),
  subdomainHosts: list('the domains under which CID.ipfs.DOMAIN serves a site', hostPattern, hostForm),
  dnslinkHosts: list('the names that serve the site which their DNSLink leads to', hostPattern, hostForm),
  allowedOrigins: list('the other origins whose pages may call the server', originPattern, originForm),
  profile: { enum: [...profileNames], description: 'the profile of /upload and /cid' },
  gatewayFetches: flag('whether /ipfs/ and /ipns/ fetch what the store lacks'),
  work: flag('whether this process does background work too'),
  logLevel: { enum: ['info', 'warn', 'error', 'silent'], description: 'the least severe level that is logged' },
  limits: section('the most that callers may ask of the server', {
    maxBodySize: amount('the largest body of an upload, such as 32GiB'),
    maxParts: count('a number of parts in one multipart body'),
    maxUploads: count('a number of uploads at a time'),
    maxDownloads: count('a number of downloads at a time'),
    uploadTimeout: amount('how long an upload may make no progress, such as 60s'),
    downloadTimeout: amount('how long a download may make no progress, such as 12m'),
    drainTimeout: amount('how long a stopping server waits for running requests, such as 60s'),
  }),
})

type WithoutDefault = 'token' | 'tlsCert' | 'tlsKey' | 'publicUrl' | 'key'

/** The settings with every default filled in, sizes in bytes and times in milliseconds. */
export type Settings = {
  [Key in Exclude<keyof ServerSettings, WithoutDefault | 'limits'>]-?: ServerSettings[Key] & {}
} & Record<WithoutDefault, string | undefined> & { limits: Record<keyof ServerLimits, number> }

function checked(values: string[], pattern: string, form: string): string[] {
  const wrong = values.find((value) => !new RegExp(pattern).test(value))
  if (wrong !== undefined) throw new CarpinError('invalid_config', `${JSON.stringify(wrong)} is not ${form}`)
  return values.map((value) => value.toLowerCase())
}

function originOf(publicUrl: string): string {
  if (new RegExp(publicUrlPattern).test(publicUrl) && URL.canParse(publicUrl)) return new URL(publicUrl).origin
  throw new CarpinError('invalid_config', `server.publicUrl is not ${publicUrlForm}`)
}

export function resolveSettings({ limits = {}, ...settings }: ServerSettings): Settings {
  if (settings.token !== undefined && !new RegExp(tokenPattern).test(settings.token)) {
    throw new CarpinError('invalid_config', "The server's token is empty, or holds a space or a non-ASCII character", {
      hint: 'Make one with "openssl rand -hex 32".',
    })
  }
  if (Boolean(settings.tlsCert) !== Boolean(settings.tlsKey)) {
    throw new CarpinError('invalid_config', 'TLS needs both a certificate and its key', {
      hint: 'Give --tls-cert and --tls-key, or server.tlsCert and server.tlsKey.',
    })
  }
  const limit = (key: keyof ServerLimits, parse: (amount: Size | Duration) => number, usual: string): number => {
    try {
      return parse(limits[key] ?? usual)
    } catch (error) {
      throw new CarpinError('invalid_config', `server.limits.${key}: ${(error as Error).message}`)
    }
  }
  const host = settings.host || '127.0.0.1'
  const publicUrl = settings.publicUrl === undefined ? undefined : originOf(settings.publicUrl)
  const publicNames = publicUrl ? [new URL(publicUrl).hostname] : []
  const dnslinkHosts = checked(settings.dnslinkHosts ?? [], hostPattern, hostForm)
  if (publicNames.some((name) => dnslinkHosts.includes(name))) {
    throw new CarpinError('invalid_config', `${publicUrl} is in server.dnslinkHosts, so it would serve only its site`, {
      hint: 'Give server.publicUrl a host name of its own.',
    })
  }
  const subdomainHosts = checked(settings.subdomainHosts ?? [], hostPattern, hostForm)
  for (const pattern of subdomainHosts) {
    const [, domain] = /^\*\.ip[fn]s\.(.+)$/.exec(pattern) ?? []
    if (domain === undefined) continue
    throw new CarpinError('invalid_config', `server.subdomainHosts has ${pattern}, but takes the domain above "ipfs"`, {
      hint: `Give ${domain}, which serves CID.ipfs.${domain} and NAME.ipns.${domain}.`,
    })
  }
  return {
    host,
    port: settings.port ?? 3001,
    tlsCert: settings.tlsCert,
    tlsKey: settings.tlsKey,
    publicUrl,
    key: settings.key,
    token: settings.token,
    allowAnonymous: settings.allowAnonymous ?? false,
    publicReads: settings.publicReads ?? false,
    allowedHosts: [...checked(settings.allowedHosts ?? [], hostPattern, hostForm), host, ...publicNames],
    subdomainHosts,
    dnslinkHosts,
    allowedOrigins: checked(settings.allowedOrigins ?? [], originPattern, originForm),
    profile: settings.profile ?? 'kubo-v1',
    gatewayFetches: settings.gatewayFetches ?? false,
    work: settings.work ?? true,
    logLevel: settings.logLevel ?? 'info',
    limits: {
      maxBodySize: limit('maxBodySize', parseSize, '32GiB'),
      maxParts: limits.maxParts ?? 100_000,
      maxUploads: limits.maxUploads ?? 512,
      maxDownloads: limits.maxDownloads ?? 512,
      uploadTimeout: limit('uploadTimeout', parseDuration, '60s'),
      downloadTimeout: limit('downloadTimeout', parseDuration, '12m'),
      drainTimeout: limit('drainTimeout', parseDuration, '60s'),
    },
  }
}
