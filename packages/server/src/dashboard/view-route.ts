// Opens a pin's content in a browser, which sends no token with a link. The pass is in the path, so that a site's
// relative links keep it, and the gateway's sandbox keeps the site's scripts from the page's origin.
import type { Pin } from '@carpin/core'
import type { Passes } from '@carpin/core/internal'
import { answerContent } from '../content/answer.ts'
import { gatewayQuery } from '../content/query.ts'
import type { ServerContext } from '../context/context.ts'
import { type Caller, requiresToken } from '../http/authenticate.ts'
import type { Route } from '../http/route.ts'
import { idOf } from '../routes/service/common.ts'

/** Relative to the page. */
export async function linkTo(context: ServerContext, passes: Passes, pin: Pin, { owner }: Caller): Promise<string> {
  const isOpen = context.settings.publicReads || !(await requiresToken(context))
  return isOpen ? `ipfs/${pin.cid}/` : `dashboard/view/${await passes.issue(pin.id, owner)}/`
}

export function viewRoute(context: ServerContext, passes: Passes): Route {
  return {
    methods: ['GET', 'HEAD'],
    path: '/dashboard/view/:id/*',
    access: 'open',
    // A sandboxed page has no origin, and fetches its own modules and data.
    anyOrigin: true,
    summary: "Read a pin's content with the pass in its link",
    query: gatewayQuery,
    responses: { 200: 'As the gateway answers.', 401: 'The pass has expired, or is not valid.' },
    async handle(request, reply) {
      reply.header('referrer-policy', 'no-referrer')
      const cid = await passes.redeem(idOf(request))
      const below = request.url.replace(/^(https?:\/\/[^/]*)?(\/[^/]*){3}/, '')
      return answerContent(context, request, reply, { path: `/ipfs/${cid}${below}`, isPrivate: true })
    },
  }
}
