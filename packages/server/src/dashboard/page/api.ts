/** Kept for this tab alone, and never in a cookie, so no other page can make the browser send it. */
const tokenKey = 'carpin-token'

export const session = {
  token: (): string | null => sessionStorage.getItem(tokenKey),
  signIn: (token: string): void => sessionStorage.setItem(tokenKey, token),
  signOut: (): void => sessionStorage.removeItem(tokenKey),
}

export class ApiError extends Error {
  readonly status: number

  constructor(status: number, body: string) {
    super(status === 0 ? 'The server cannot be reached.' : (explain(body) ?? `The server answered ${status}.`))
    this.status = status
  }
}

function explain(body: string): string | undefined {
  try {
    const { error, hint } = JSON.parse(body) as { error?: string; hint?: string }
    return error && hint ? `${error}. ${hint}` : error
  } catch {
    return undefined
  }
}

type Query = Record<string, string | number | boolean | undefined>

/** Relative, so that the page also works under a proxy's prefix. */
function urlOf(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '')
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`
}

export async function send(method: string, path: string, query: Query = {}, json?: unknown): Promise<Response> {
  const token = session.token()
  const response = await fetch(urlOf(path, query), {
    method,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(json !== undefined && { 'content-type': 'application/json' }),
    },
    body: json === undefined ? null : JSON.stringify(json),
  }).catch(() => undefined)
  if (!response?.ok) throw new ApiError(response?.status ?? 0, (await response?.text()) ?? '')
  return response
}

export async function api<T>(...request: Parameters<typeof send>): Promise<T> {
  return (await send(...request)).json() as Promise<T>
}

/** Through XMLHttpRequest, since fetch does not tell how far an upload has come. */
export function upload(body: FormData, query: Query, onProgress: (share: number) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest()
    const token = session.token()
    request.open('POST', urlOf('upload', query))
    if (token) request.setRequestHeader('authorization', `Bearer ${token}`)
    request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0)
    request.onloadend = () =>
      request.status === 200 ? resolve() : reject(new ApiError(request.status, request.responseText))
    request.send(body)
  })
}
