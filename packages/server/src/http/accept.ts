export interface Accepted {
  type: string
  parameters: Map<string, string>
  weight: number
}

/** Best first. */
export function parseAccept(header = ''): Accepted[] {
  const accepted = header.split(',').map((item) => {
    const [type = '', ...pairs] = item.toLowerCase().replace(/[\s"]/g, '').split(';')
    const parameters = new Map(pairs.map((pair) => pair.split('=', 2) as [string, string]))
    return { type, parameters, weight: Number(parameters.get('q') ?? 1) }
  })
  return accepted.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight)
}

/** Whether a person will look at the reply. Java's HttpURLConnection puts HTML first too, but ends with a bare `*`. */
export function wantsPage(header: string | undefined): boolean {
  const types = parseAccept(header).map(({ type }) => type)
  return types[0] === 'text/html' && !types.includes('*')
}
