// The pages that the server makes for a browser: listings, previews and errors.

export const pageType = 'text/html; charset=utf-8'
export const pagePolicy = "default-src 'none'; style-src 'unsafe-inline'"

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

export function link(href: string, text: string): string {
  return `<a href="${escapeHtml(href)}"><bdi>${escapeHtml(text)}</bdi></a>`
}

const style = `:root{color-scheme:light dark;font:15px/1.5 system-ui,sans-serif}
body{max-width:70rem;margin:2rem auto;padding:0 1rem}h1{font-size:1.1rem}h1,p,pre,td{overflow-wrap:anywhere}
table{width:100%;border-collapse:collapse}th,td{padding:.35rem .5rem;text-align:left;border-bottom:1px solid #8884}
tr>:last-child{text-align:right;white-space:nowrap}td.cid{font:12px ui-monospace,monospace;opacity:.75}
nav{display:flex;gap:1.5rem;margin:1rem 0}a{text-decoration:none}a:hover{text-decoration:underline}
pre{white-space:pre-wrap}@media(max-width:45rem){.cid{display:none}}`

/** The title is text, and the body HTML. */
export function page(title: string, body: string): string {
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${escapeHtml(title)}</title><style>${style}</style>
<h1>${escapeHtml(title)}</h1>
${body}
</html>
`
}
