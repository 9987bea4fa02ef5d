import { lookup as systemLookup } from 'node:dns'
import { isIP, type LookupFunction, type Socket } from 'node:net'
import type { buildConnector, Dispatcher } from 'undici'
import { CarpinError } from '../util/errors.ts'
import { type AddressGuard, bareHost, isLocalName, isLoopback, refusedAddress } from './addresses.ts'

// The watchdog does all the timing. Idle connections do not keep the process alive.
const untimed = { headersTimeout: 0, bodyTimeout: 0 }
const connect = { autoSelectFamily: true, timeout: 30_000 }

const shared = new Map<string, Dispatcher>()
const guarded = new WeakMap<AddressGuard, Dispatcher>()
let undici: typeof import('undici') | undefined

/** By host: the sockets that are still connecting, and how many requests want an answer. */
const dialling = new Map<Socket, string | undefined>()
const awaited = new Map<string, number>()

/** undici goes on dialling for a request that was given up, and a host that never answers would keep the process alive. */
export async function awaitReply<T>({ host }: URL, reply: Promise<T>): Promise<T> {
  awaited.set(host, (awaited.get(host) ?? 0) + 1)
  try {
    return await reply
  } finally {
    const others = (awaited.get(host) ?? 1) - 1
    if (others > 0) awaited.set(host, others)
    else awaited.delete(host)
    for (const [socket, to] of dialling) if (to === host && others === 0) socket.destroy(new Error('Given up'))
  }
}

const nameToResolve = (host: string): string => (isLocalName(host) ? 'localhost' : host)
const plainLookup: LookupFunction = (host, options, done) => systemLookup(nameToResolve(host), options, done)

function directAgent({ Agent, buildConnector }: typeof import('undici'), lookup = plainLookup): Dispatcher {
  const dial = buildConnector({ ...connect, lookup })
  const trackedDial: buildConnector.connector = (target, done) => {
    // It returns the socket, though its types do not say so.
    const socket = dial(target, (...outcome) => {
      dialling.delete(socket)
      done(...outcome)
    }) as unknown as Socket
    dialling.set(socket, target.host)
  }
  return new Agent({ ...untimed, connect: trackedDial })
}

/** Checks the very addresses that the socket will dial, so a name cannot change its answer after the check. */
function guardedLookup(guard: AddressGuard): LookupFunction {
  return (host, options, done) => {
    systemLookup(nameToResolve(host), { ...options, all: true }, (error, found) => {
      if (error) return done(error, [])
      const passed = found.filter(({ address }) => guard(address))
      if (!passed[0]) return done(refusedAddress(host), [])
      return options.all ? done(null, passed) : done(null, passed[0].address, passed[0].family)
    })
  }
}

function proxyFromEnvironment(variable: string): string {
  const value = (process.env[variable.toLowerCase()] || process.env[variable])?.trim()
  if (!value) return ''
  const url = value.includes('://') ? value : `http://${value}`
  if (/^(https?|socks5?):/i.test(url) && URL.canParse(url)) return url
  throw new CarpinError('invalid_config', `${variable} is not the URL of a proxy`, {
    hint: 'Write it like http://proxy.example:3128, or unset it.',
  })
}

/** The connection pool for a URL. A guarded request never uses a proxy, which would resolve names out of our sight. */
export async function dispatcherFor(url: URL, guard: AddressGuard | undefined): Promise<Dispatcher> {
  undici ??= await import('undici')
  if (guard) {
    const host = bareHost(url)
    if (isIP(host) && !guard(host)) throw refusedAddress(host)
    const agent = guarded.get(guard) ?? directAgent(undici, guardedLookup(guard))
    guarded.set(guard, agent)
    return agent
  }
  const httpProxy = isLoopback(url) ? '' : proxyFromEnvironment('HTTP_PROXY')
  const httpsProxy = isLoopback(url) ? '' : proxyFromEnvironment('HTTPS_PROXY')
  const key = httpProxy + (httpsProxy && ` ${httpsProxy}`)
  const agent =
    shared.get(key) ??
    (key
      ? new undici.EnvHttpProxyAgent({ ...untimed, connect, httpProxy, httpsProxy, proxyTunnel: false })
      : directAgent(undici))
  shared.set(key, agent)
  return agent
}
