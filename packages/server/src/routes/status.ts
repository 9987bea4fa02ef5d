import type { Pinner } from '@carpin/core'
import { ledgerProblemOf } from '@carpin/core/internal'
import type { Metrics } from '../http/metrics.ts'
import { openApiDocument } from '../http/openapi.ts'
import type { RouteGroup, RouteTable } from '../http/route.ts'

export function statusRoutes(pinner: Pinner, metrics: Metrics, table: () => RouteTable): RouteGroup {
  return {
    name: 'Status',
    routes: [
      {
        methods: ['GET', 'HEAD'],
        path: '/health',
        access: 'open',
        summary: 'Check that the server is up',
        responses: {
          200: "The text `I'm healthy`.",
          503: 'The server is shutting down, or cannot write to its ledger.',
        },
        handle(_request, reply) {
          const problem = ledgerProblemOf(pinner)
          // Anyone may ask, so the message with its paths stays in the log.
          return problem ? reply.code(503).send(`The ledger cannot be written: ${problem.code}`) : "I'm healthy"
        },
      },
      {
        methods: ['GET'],
        path: '/metrics',
        access: 'read',
        embeddable: true,
        summary: 'Read the metrics',
        responses: { 200: "Prometheus's text format." },
        handle: async (_request, reply) => reply.type(metrics.contentType).send(await metrics.render()),
      },
      {
        methods: ['GET'],
        path: '/openapi.json',
        access: 'read',
        embeddable: true,
        summary: 'Read this document',
        responses: { 200: 'OpenAPI 3.1.' },
        handle: () => openApiDocument(table()),
      },
    ],
  }
}
