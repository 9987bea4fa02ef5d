import { CarpinError, type Pin, type PinFilter, type Pinner, type PinState } from '@carpin/core'
import { collect, parseAddress } from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { hasScope } from '../http/authenticate.ts'
import type { Access, Method, Route } from '../http/route.ts'
import { idOf, text } from '../routes/service/common.ts'
import { statuses } from '../routes/service/pin-status.ts'
import type { FilePage, PinPage, PinRow } from './page/replies.ts'

type Handle = Route['handle']

const pinsOnPage = 50
const filesOnPage = 100

/** An admin sees everyone's pins. */
export const ownerShownTo = ({ caller }: FastifyRequest): string | undefined =>
  hasScope(caller, 'admin') ? undefined : caller.owner

async function withAudits(pinner: Pinner, pins: Pin[]): Promise<PinRow[]> {
  const audits = pins.length > 0 ? await collect(pinner.audits({ cids: pins.map((pin) => pin.cid) })) : []
  return pins.map((pin) => {
    const root = parseAddress(pin.cid).root.toV1().toString()
    const isOwn = (provider: string | undefined): boolean =>
      provider === undefined || pin.copies.some((copy) => copy.provider === provider)
    return { ...pin, audits: audits.filter((audit) => audit.root === root && isOwn(audit.provider)) }
  })
}

function searchFilter(search: string | undefined): PinFilter {
  if (!search) return {}
  try {
    return { cids: [parseAddress(search).root] }
  } catch {
    return { name: search, match: 'ipartial' }
  }
}

async function listPage(pinner: Pinner, request: FastifyRequest): Promise<PinPage> {
  const { search, state, before } = request.query as { search?: string; state?: PinState; before?: string }
  const filter = { ...searchFilter(search), states: state && [state], before: before ? new Date(before) : undefined }
  if (Number.isNaN(filter.before?.getTime())) throw new CarpinError('invalid_argument', '"before" is not a time')
  const found = await collect(pinner.list({ ...filter, owner: ownerShownTo(request), limit: pinsOnPage + 1 }))
  const pins = await withAudits(pinner, found.slice(0, pinsOnPage))
  return { pins, next: found.length > pinsOnPage ? pins.at(-1)?.created : undefined }
}

/** A route whose reply only the page reads. */
export function pageRoute(method: Method, path: string, access: Access, summary: string, handle: Handle): Route {
  return { methods: [method], path: `/dashboard${path}`, access, summary, responses: { 200: 'For the page.' }, handle }
}

export function pinRoutes({ pinner, activity }: ServerContext): Route[] {
  async function pinOf(request: FastifyRequest): Promise<Pin> {
    const [pin] = await collect(pinner.list({ ids: [idOf(request)], owner: ownerShownTo(request) }))
    if (!pin) throw new CarpinError('not_found', 'There is no such pin')
    return pin
  }
  const rowOf = async (request: FastifyRequest): Promise<PinRow | undefined> =>
    (await withAudits(pinner, [await pinOf(request)]))[0]

  async function listFiles(request: FastifyRequest): Promise<FilePage> {
    const { path, offset = 0 } = request.query as { path?: string; offset?: number }
    const { cid } = await pinOf(request)
    return activity.transfer('download', async ({ signal, progressed: onProgress }) => {
      const address = path ? `${cid}/${path}` : cid
      const entry = await pinner.stat(address, { signal, onProgress })
      if (entry.type !== 'folder') return { entries: [entry] }
      const found = await collect(pinner.entries(address, { offset, limit: filesOnPage + 1, signal, onProgress }))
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
    onePin('GET', '', 'Read a pin', rowOf),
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
