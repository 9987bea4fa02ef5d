// Whether each gateway and router answers at all.
import { request } from '../../net/http.ts'
import { refuseRetired } from '../../net/retired.ts'
import { findPeers, type Router } from '../../net/router.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { withDeadline } from '../../util/abort.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import { type Gateway, gatewayUrl } from './gateway-url.ts'
import type { SourceCheck } from './types.ts'

/** The empty block, which the gateway specification sets aside as a probe. It tells a host nothing of the user's. */
const probe = parseCid('bafkqaaa')

export function checkSources(
  { gateways, routers }: { gateways: Gateway[]; routers: Router[] },
  limitMs: number,
  signals: (AbortSignal | undefined)[],
): Promise<SourceCheck[]> {
  const late = new CarpinError('timeout', `it did not answer for ${formatDuration(limitMs)}`)
  async function check(
    kind: SourceCheck['kind'],
    origin: string,
    ask: (signal: AbortSignal) => Promise<void>,
  ): Promise<SourceCheck> {
    try {
      await withDeadline(limitMs, late, signals, ask)
      return { kind, origin, ok: true }
    } catch (error) {
      for (const signal of signals) signal?.throwIfAborted()
      return { kind, origin, ok: false, detail: toCarpinError(error).message.replace(/^Cannot reach it: /, '') }
    }
  }
  return Promise.all([
    ...gateways.map((gateway) => check('gateway', gateway.label, (signal) => askGateway(gateway, signal))),
    ...routers.map((router) =>
      check('router', router.label, async (signal) => {
        for await (const _ of findPeers(router, probe, signal)) return
      }),
    ),
  ])
}

async function askGateway(gateway: Gateway, signal: AbortSignal): Promise<void> {
  const url = gatewayUrl(gateway, { root: probe, path: [] }, { format: 'raw' })
  const response = await request(url, {
    headers: { ...gateway.headers, accept: 'application/vnd.ipld.raw' },
    signal,
    subject: 'it',
    allowInsecure: gateway.allowInsecure,
    secrets: secretsInUrl(gateway.template),
    redirects: 5,
    decompress: true,
  })
  refuseRetired('it', url, response)
  // One that serves only its own pins does not know the probe.
  if (response.status === 404) return response.discard()
  if (!response.ok) throw await response.error()
  for await (const chunk of response.body) {
    if (chunk.length > 0) throw new CarpinError('unsupported', 'it sent other bytes than the block')
  }
}
