import { once, setMaxListeners } from 'node:events'
import { type AddressInfo, isIPv6 } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarpinError } from '@carpin/core'
import { openIntake, openServerHost, toCarpinError } from '@carpin/core/internal'
import { buildApp } from './app.ts'
import { Activity } from './context/activity.ts'
import type { ServerContext } from './context/context.ts'
import { watchMemory } from './context/memory.ts'
import { resolveSettings } from './context/settings.ts'
import type { Server, ServerOptions } from './context/types.ts'
import { requiresToken } from './http/authenticate.ts'
import { shuttingDown } from './http/errors.ts'
import { isLoopback } from './http/hosts.ts'
import { createListener } from './http/listener.ts'
import type { RouteTable } from './http/route.ts'

/** How long stopped requests get to clean up and say why. */
const lastWordsTimeout = 5000

const severity = { info: 0, warn: 1, error: 2, silent: 3 }

const listenProblems: Record<string, [reason: string, hint: string]> = {
  EADDRINUSE: ['the port is in use', 'Stop what listens there, or choose another port with --port.'],
  EACCES: ['permission denied', 'Choose a port above 1023 with --port.'],
  EADDRNOTAVAIL: ['this machine has no such address', 'Choose another with --host.'],
}

function listenError(error: unknown, address: string): CarpinError {
  const doing = `Cannot listen on ${address}`
  const [reason, hint] = listenProblems[String((error as NodeJS.ErrnoException).code)] ?? []
  return reason ? new CarpinError('io_error', `${doing}: ${reason}`, { hint }) : toCarpinError(error, doing)
}

async function checkExposure(context: ServerContext, host: string): Promise<void> {
  if (host === 'localhost' || isLoopback(host) || (await requiresToken(context))) return
  if (!context.settings.allowAnonymous) {
    throw new CarpinError('invalid_config', `Listening on ${host} would open the server to other machines`, {
      hint: 'Set CARPIN_TOKEN or run "carpin token create NAME". On a network that you trust, pass --allow-anonymous.',
    })
  }
  context.log('warn', `No token is set: whoever can reach ${host} can upload, read and unpin. Set CARPIN_TOKEN.`)
}

/** Runs the pinner's background work until the signal aborts, so that unfinished copies resume. */
async function work({ pinner, log }: ServerContext, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      return await pinner.work({ signal })
    } catch (cause) {
      const error = toCarpinError(cause)
      if (error.code === 'aborted') return
      log('error', `Background work failed, and will start again: ${error.message}`)
      await sleep(5000, undefined, { signal }).catch(() => {})
    }
  }
}

export async function openServer(options: ServerOptions): Promise<Server & { table: RouteTable }> {
  const settings = resolveSettings(options)
  const { pinner, onLog } = options
  const log: ServerContext['log'] = (level, message, details) => {
    if (severity[level] < severity[settings.logLevel]) return
    onLog?.(Object.assign({ time: new Date().toISOString(), level, message }, details))
  }
  const activity = new Activity(settings.limits)
  const closing = new AbortController()
  setMaxListeners(0, closing.signal)
  const intake = await openIntake(pinner)
  const { publicUrl, publicReads, key } = settings
  const announced = publicUrl && publicReads ? await openServerHost(pinner, { publicUrl, key }) : undefined
  if (publicUrl && !publicReads) log('warn', `Nothing is announced at ${publicUrl} without --public-reads`)
  const context: ServerContext = { pinner, intake, announced, settings, log, activity, closing: closing.signal }
  const app = await buildApp(context)
  const handler: Server['handler'] = (request, response) => {
    announce()
    app.handler(request, response)
  }
  const listener = await createListener(context, app.handler)
  const stopWatching = watchMemory()
  const stopWork = new AbortController()
  const working = settings.work ? work(context, stopWork.signal) : undefined
  // Only a server knows its URL, so this is never left to a worker. An indexer that is told calls back at once.
  let announcing: Promise<void> | undefined
  const announce = (): void => {
    announcing ??= announced?.work(stopWork.signal)
  }

  const listen: Server['listen'] = async ({ host = settings.host, port = settings.port } = {}) => {
    if (closing.signal.aborted) throw shuttingDown()
    await checkExposure(context, host)
    const name = isIPv6(host) ? `[${host}]` : host
    try {
      await once(listener.server.listen({ host, port, backlog: 4096 }), 'listening')
    } catch (error) {
      throw listenError(error, `${name}:${port}`)
    }
    listener.server.on('error', (error) => log('error', toCarpinError(error, 'Cannot accept a connection').message))
    announce()
    const bound = (listener.server.address() as AddressInfo).port
    return { url: `${listener.scheme}://${name}:${bound}`, port: bound }
  }

  async function drain(): Promise<void> {
    closing.abort(shuttingDown())
    const closed = listener.close()
    if (!(await activity.idle(settings.limits.drainTimeout))) {
      log('warn', 'Stopping the requests that outlasted server.limits.drainTimeout')
      activity.abortTransfers(shuttingDown())
      await activity.idle(lastWordsTimeout)
    }
    await listener.dropConnections()
    stopWork.abort()
    await Promise.all([closed, working, announcing, app.close()]).finally(stopWatching)
  }

  let drained: Promise<void> | undefined
  return { handler, listen, table: app.table, close: () => (drained ??= drain()) }
}
