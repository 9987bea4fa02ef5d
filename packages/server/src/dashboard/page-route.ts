import type { FastifyRequest } from 'fastify'
import { hasScope } from '../http/authenticate.ts'
import type { Access, Method, Route } from '../http/route.ts'

/** An admin sees everyone's pins. */
export const ownerShownTo = ({ caller }: FastifyRequest): string | undefined =>
  hasScope(caller, 'admin') ? undefined : caller.owner

/** A route whose reply only the page reads. */
export function pageRoute(
  method: Method,
  path: string,
  access: Access,
  summary: string,
  handle: Route['handle'],
): Route {
  return { methods: [method], path: `/dashboard${path}`, access, summary, responses: { 200: 'For the page.' }, handle }
}
