import { CarpinError } from '@carpin/core'
import type { JsonSchema } from '@carpin/core/internal'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { Claim } from '../context/memory.ts'
import type { Caller } from './authenticate.ts'

export const methods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'] as const
export type Method = (typeof methods)[number]

const accessLevels = ['open', 'read', 'pin', 'admin'] as const
/** `open`, or the scope that a caller needs. */
export type Access = (typeof accessLevels)[number]

/** A route, who may call it, and its part of the OpenAPI document. */
export interface Route {
  methods: Method[]
  /** With `:name` for a parameter, and perhaps a final `*`. */
  path: string
  access: Access
  /** An upload token may call it, and no other route. */
  takesUploadToken?: boolean
  /** It reads content by its address, so `publicReads` opens it. */
  readsContent?: boolean
  /** Pages on any origin may read it. */
  anyOrigin?: boolean
  /** It tells nothing of any one pin, so a page on another origin may show it in a frame. */
  embeddable?: boolean
  summary: string
  description?: string
  /** The query's parameters. They are checked and converted before `handle` runs. */
  query?: Record<string, JsonSchema>
  /** The schema of a JSON body, which is parsed and checked before `handle` runs. */
  json?: JsonSchema
  /** The schemas, by media type, of a body that `handle` reads for itself. For the document only. */
  accepts?: Record<string, JsonSchema>
  /** What each status means, perhaps with the schemas of its body by media type. */
  responses: Record<number, string | { description: string; content: Record<string, JsonSchema> }>
  /** Gives the reply's body, or sends it. What it throws becomes an error reply. */
  handle(request: FastifyRequest, reply: FastifyReply): unknown
}

export interface RouteGroup {
  name: string
  routes: Route[]
  /** For a group whose errors follow another specification. It covers refused tokens and bad parameters too. */
  errors?: { schema: JsonSchema; format(error: CarpinError, status: number): { status: number; body: unknown } }
}

export type RouteTable = RouteGroup[]

declare module 'fastify' {
  interface FastifyContextConfig {
    route?: Route
    group?: RouteGroup
  }
  interface FastifyRequest {
    caller: Caller
    /** Why it failed, for the log. */
    failure: CarpinError | undefined
    /** The memory that its parsed JSON body takes. */
    bodyWeight: number
  }
}

/** A body stays in memory for as long as its request waits for a turn or for the ledger, even if its client leaves. */
async function handleJson(route: Route, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const memory = new Claim()
  try {
    memory.add(request.bodyWeight)
    return await route.handle(request, reply)
  } finally {
    memory.release()
  }
}

export function addRoutes(app: FastifyInstance, group: RouteGroup): void {
  for (const route of group.routes) {
    app.route({
      method: route.methods,
      url: route.path,
      config: { route, group },
      schema: {
        ...(route.query && { querystring: { type: 'object', properties: route.query } }),
        ...(route.json && { body: route.json }),
      },
      handler: async (request, reply) =>
        route.json ? handleJson(route, request, reply) : route.handle(request, reply),
    })
  }
}

/** Sees every route as it is registered, so that none can be left open by oversight. */
export function requireDeclaredAccess({ config, url }: RouteOptions): void {
  if (accessLevels.some((level) => level === config?.route?.access)) return
  throw new CarpinError('internal', `The route ${url} does not declare its access`)
}
