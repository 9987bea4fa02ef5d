import { CarpinError, type Pin, type Pinner, type PinState, type ReadOptions } from '@carpin/core'
import {
  collect,
  namesOf,
  newestVersions,
  type Passes,
  type PinSearch,
  parseAddress,
  searchPins,
  sumBacklog,
  tokenIdOf,
  urlsOf,
} from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { ReadMemory } from '../context/memory.ts'
import { hasScope } from '../http/authenticate.ts'
import type { Method, Route } from '../http/route.ts'
import { idOf, text } from '../routes/service/common.ts'
import { statuses } from '../routes/service/pin-status.ts'
import type { FilePage, PinDetails, PinPage, PinRow } from './page/replies.ts'
import { ownerShownTo, pageRoute } from './page-route.ts'
import { linkTo } from './view-route.ts'

type Handle = Route['handle']

const pinsOnPage = 50
const filesOnPage = 100
const versionsShown = 20
const ageStart = 'age-encryption.org/'

/** By owner. A ledger that was rebuilt may have lost the token. */
async function tokenNames(pinner: Pinner, pins: Pin[]): Promise<Map<string, string | undefined>> {
  const names = new Map<string, string | undefined>()
  for (const { owner } of pins) {
    const id = tokenIdOf(owner)
    if (id && !names.has(owner)) names.set(owner, (await pinner.tokens.get(id).catch(() => undefined))?.name)
  }
  return names
}

async function asRows(pinner: Pinner, pins: Pin[]): Promise<PinRow[]> {
  const audits = pins.length > 0 ? await collect(pinner.audits({ cids: pins.map((pin) => pin.cid) })) : []
  const names = await tokenNames(pinner, pins)
  return pins.map((pin) => {
    const root = parseAddress(pin.cid).root.toV1().toString()
    const isOwn = (provider: string | undefined): boolean =>
      provider === undefined || pin.copies.some((copy) => copy.provider === provider)
    const own = audits.filter((audit) => audit.root === root && isOwn(audit.provider))
    return { ...pin, audits: own, tokenName: names.get(pin.owner) }
  })
}

function searchFilter(search: string | undefined): PinSearch {
  if (!search) return {}
  try {
    return { cids: [parseAddress(search).root] }
  } catch {
    // The list shows a CID with its middle left out, and that may be what was copied.
    return { search: /^(\w{12})…\w{6}$/.exec(search)?.[1] ?? search }
  }
}

async function listPage(pinner: Pinner, request: FastifyRequest): Promise<PinPage> {
  const { search, state, before } = request.query as { search?: string; state?: PinState; before?: string }
  const filter = { ...searchFilter(search), states: state && [state], before: before ? new Date(before) : undefined }
  if (Number.isNaN(filter.before?.getTime())) throw new CarpinError('invalid_argument', '"before" is not a time')
  const found = await collect(searchPins(pinner, { ...filter, owner: ownerShownTo(request), limit: pinsOnPage + 1 }))
  const pins = await asRows(pinner, found.slice(0, pinsOnPage))
  return { pins, next: found.length > pinsOnPage ? pins.at(-1)?.created : undefined }
}

async function isEncrypted(pinner: Pinner, address: string, options: ReadOptions): Promise<boolean> {
  const start = pinner.get(address, { ...options, range: { start: 0, end: ageStart.length } })
  // What cannot be read as a file is listed all the same.
  const chunks = await collect(start).catch(() => [])
  return Buffer.concat(chunks).toString().startsWith(ageStart)
}

export function pinRoutes(context: ServerContext, passes: Passes): Route[] {
  const { pinner, activity } = context

  async function pinOf(request: FastifyRequest): Promise<Pin> {
    const [pin] = await collect(pinner.list({ ids: [idOf(request)], owner: ownerShownTo(request) }))
    if (!pin) throw new CarpinError('not_found', 'There is no such pin')
    return pin
  }
  const rowOf = async (request: FastifyRequest): Promise<PinRow> =>
    (await asRows(pinner, [await pinOf(request)]))[0] as PinRow

  async function detailsOf(request: FastifyRequest): Promise<PinDetails> {
    const pin = await rowOf(request)
    const versions = await newestVersions(pinner, pin, versionsShown + 1)
    const backlog = await sumBacklog(pinner, pin.cid)
    return {
      ...pin,
      link: await linkTo(context, passes, pin, request.caller),
      versions: versions.slice(0, versionsShown).map(({ id, cid, state, created }) => ({ id, cid, state, created })),
      hasOlderVersions: versions.length > versionsShown,
      published: await namesOf(pinner, pin.cid),
      publicLinks: hasScope(request.caller, 'admin') ? await urlsOf(pinner, [pin]) : [],
      backlog: backlog
        .filter(({ provider }) => pin.copies.some((copy) => copy.provider === provider))
        .map(({ provider, since }) => ({ provider, since })),
    }
  }

  async function listFiles(request: FastifyRequest): Promise<FilePage> {
    const { path, offset = 0 } = request.query as { path?: string; offset?: number }
    const { cid } = await pinOf(request)
    return activity.transfer('download', async ({ signal, progressed: onProgress, memory }) => {
      const options = { signal, onProgress, memory: new ReadMemory(memory) }
      const address = path ? `${cid}/${path}` : cid
      const entry = await pinner.stat(address, options)
      if (entry.type !== 'folder') {
        return { entries: [entry], isEncrypted: await isEncrypted(pinner, address, options) }
      }
      const found = await collect(pinner.entries(address, { ...options, offset, limit: filesOnPage + 1 }))
      const previous = offset > 0 ? Math.max(0, offset - filesOnPage) : undefined
      return {
        entries: found.slice(0, filesOnPage),
        previous,
        next: found.length > filesOnPage ? offset + filesOnPage : undefined,
      }
    })
  }

  const onePin = (method: Method, tail: string, summary: string, handle: Handle): Route => ({
    ...pageRoute(method, `/pins/:id${tail}`, method === 'GET' ? 'read' : 'pin', summary, handle),
    responses: { 200: 'For the page.', 404: "There is no such pin, or it is somebody else's." },
  })
  const list: Handle = (request) => listPage(pinner, request)
  return [
    {
      ...pageRoute('GET', '/pins', 'read', 'List a page of pins, with their copies and audits', list),
      query: { search: { ...text, maxLength: 255 }, state: { enum: [...statuses] }, before: text },
    },
    onePin('GET', '', 'Read a pin', detailsOf),
    {
      ...onePin('GET', '/files', "List a pin's files", listFiles),
      query: { path: text, offset: { type: 'integer', minimum: 0 } },
    },
    onePin('POST', '/retry', "Try a pin's failed copies again", async (request) =>
      pinner.retry((await pinOf(request)).id, { wait: false }),
    ),
    onePin('POST', '/audit', "Audit a pin's copies", async (request) => {
      const { cid, owner } = await pinOf(request)
      await activity.transfer('download', ({ signal, progressed }) =>
        pinner.audit({ cids: [cid], owner, signal, onProgress: progressed }),
      )
      return rowOf(request)
    }),
    onePin('DELETE', '', 'Unpin', async (request) => {
      const { id, owner } = await pinOf(request)
      await pinner.unpin({ id }, { owner, wait: false })
      return { id }
    }),
  ]
}
