import type { JsonSchema } from '@carpin/core/internal'
import manifest from '../../../../package.json' with { type: 'json' }
import { errorSchema } from './errors.ts'
import type { Method, Route, RouteGroup, RouteTable } from './route.ts'

type Document = Record<string, unknown>

function mapValues<From, To>(object: Record<string, From>, map: (value: From, key: string) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]))
}

const contentOf = (schemas: Record<string, JsonSchema>): Document => mapValues(schemas, (schema) => ({ schema }))
const templateOf = (path: string): string => path.replace(/:(\w+)/g, '{$1}').replace(/\*$/, '{path}')

function parametersOf({ path, query = {} }: Route): Document[] {
  const inPath = [...templateOf(path).matchAll(/\{(\w+)\}/g)]
  return [
    ...inPath.map(([, name]) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
    ...Object.entries(query).map(([name, { description, ...schema }]) => ({ name, in: 'query', description, schema })),
  ]
}

function operationOf(group: RouteGroup, route: Route, method: Method): Document {
  const bodies = route.json ? { 'application/json': route.json } : route.accepts
  const failure = contentOf({ 'application/json': group.errors?.schema ?? { $ref: '#/components/schemas/Error' } })
  const responses = mapValues<Route['responses'][number], Document>(
    { ...route.responses, default: 'An error.' },
    (response, status) =>
      typeof response === 'string'
        ? { description: response, content: Number(status) < 400 ? undefined : failure }
        : { description: response.description, content: contentOf(response.content) },
  )
  return {
    tags: [group.name],
    operationId: `${method}${templateOf(route.path).replace(/\W+/g, '_')}`.replace(/_$/, '').toLowerCase(),
    summary: route.summary,
    description: route.description,
    security: route.access === 'open' ? [] : [{ token: [route.access] }],
    parameters: parametersOf(route),
    requestBody: bodies && method !== 'GET' && method !== 'HEAD' ? { content: contentOf(bodies) } : undefined,
    responses,
  }
}

export function openApiDocument(table: RouteTable): Document {
  const paths: Record<string, Document> = {}
  for (const group of table) {
    for (const route of group.routes) {
      const operations = route.methods.map((method) => [method.toLowerCase(), operationOf(group, route, method)])
      const path = templateOf(route.path)
      paths[path] = { ...paths[path], ...Object.fromEntries(operations) }
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'carpin', version: manifest.version, description: manifest.description },
    paths,
    components: {
      schemas: { Error: errorSchema },
      securitySchemes: { token: { type: 'http', scheme: 'bearer', description: 'Needed once any token exists.' } },
    },
  }
}
