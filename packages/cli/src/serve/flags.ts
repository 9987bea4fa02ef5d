import { profileNames } from '@carpin/core'
import type { ServerLimits, ServerSettings } from '@carpin/server'
import { type Command, InvalidArgumentError, Option } from 'commander'
import {
  countArgument,
  durationArgument,
  listArgument,
  onlyGiven,
  sizeArgument,
  wholeNumberArgument,
} from '../common/arguments.ts'
import { usageError } from '../common/errors.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { parseBoolean } from './ipfs-pinner.ts'

export type ServerFlags = Omit<ServerSettings, 'limits'> & ServerLimits

const portArgument = wholeNumberArgument(0, 65_535, 'a port from 0 to 65535')

export function addServerFlags(command: Command): void {
  command
    .option('--host <address>', 'where to listen (default: 127.0.0.1, or CARPIN_HOST)')
    .option('--port <port>', 'the port (default: 3001, or CARPIN_PORT)', portArgument)
    .option('--tls-cert <file>', "serve TLS and HTTP/2 with this certificate's chain, in PEM")
    .option('--tls-key <file>', "that certificate's private key")
    .option('--public-url <url>', 'where the IPFS network reaches the server (or CARPIN_PUBLIC_URL)')
    .option('--token <token>', 'a bearer token that callers must send (or CARPIN_TOKEN)')
    .option('--allow-anonymous', 'with no token, let other machines do everything (or CARPIN_ALLOW_ANONYMOUS)')
    .option('--allowed-hosts <names>', 'names that callers reach the server by (or CARPIN_ALLOWED_HOSTS)', listArgument)
    .option('--subdomain-hosts <domains>', 'serve sites at CID.ipfs.DOMAIN, as at CID.ipfs.localhost', listArgument)
    .option('--dnslink-hosts <names>', 'names that serve the site which their DNSLink leads to', listArgument)
    .option('--allowed-origins <origins>', 'other origins whose pages may call the server', listArgument)
    .option('--public-reads', 'let callers with no token read content')
    .option('--gateway-fetches', 'let /ipfs/ and /ipns/ fetch what the store lacks')
    .addOption(new Option('--profile <name>', 'for /upload and /cid, in place of kubo-v1').choices(profileNames))
    .option('--no-work', 'leave unfinished copies and other background work to "carpin worker"')
    .addOption(new Option('--log-level <level>', 'the least to log').choices(['info', 'warn', 'error', 'silent']))
    .optionsGroup('Limits:')
    .option('--max-body-size <size>', 'the largest body of an upload (default: 32GiB)', sizeArgument)
    .option('--max-parts <count>', 'parts in one multipart body (default: 100000)', countArgument)
    .option('--max-uploads <count>', 'uploads at a time (default: 512)', countArgument)
    .option('--max-downloads <count>', 'downloads at a time (default: 512)', countArgument)
    .option('--upload-timeout <duration>', 'how long an upload may stall (default: 60s)', durationArgument)
    .option('--download-timeout <duration>', 'how long a download may stall (default: 12m)', durationArgument)
    .option('--drain-timeout <duration>', 'how long to wait for requests on SIGTERM (default: 60s)', durationArgument)
}

function fromVariables(env: Terminal['env']): ServerSettings {
  function read<T>(name: string, parse: (text: string, name: string) => T): T | undefined {
    try {
      return env[name] ? parse(env[name], name) : undefined
    } catch (error) {
      throw error instanceof InvalidArgumentError ? usageError(`${name} is not valid`, error.message) : error
    }
  }
  return {
    host: read('CARPIN_HOST', String),
    port: read('CARPIN_PORT', portArgument),
    publicUrl: read('CARPIN_PUBLIC_URL', String),
    key: read('CARPIN_SERVER_KEY', (text) => text.trim()),
    token: read('CARPIN_TOKEN', (text) => text.trim()),
    allowAnonymous: read('CARPIN_ALLOW_ANONYMOUS', parseBoolean),
    allowedHosts: read('CARPIN_ALLOWED_HOSTS', (text) => listArgument(text)),
  }
}

/** Flags beat variables, which beat the file. */
export function serverSettings(flags: ServerFlags, env: Terminal['env'], file: ServerSettings = {}): ServerSettings {
  const { maxBodySize, maxParts, maxUploads, maxDownloads, uploadTimeout, downloadTimeout, drainTimeout, ...rest } =
    flags
  const limits = { maxBodySize, maxParts, maxUploads, maxDownloads, uploadTimeout, downloadTimeout, drainTimeout }
  return {
    ...file,
    ...onlyGiven(fromVariables(env)),
    // Commander reports `work` as true when --no-work is absent.
    ...onlyGiven({ ...rest, work: flags.work === false ? false : undefined }),
    limits: { ...file.limits, ...onlyGiven(limits) },
  }
}
