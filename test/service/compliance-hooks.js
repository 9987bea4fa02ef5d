// Module hooks that keep the compliance suite on this machine. Its checks are left as they are.
let changes

export function initialize({ spec, output, upload }) {
  changes = {
    // It would download the specification, and write its reports into node_modules.
    'constants.js': [
      [/const specLocation = .*/, `const specLocation = ${JSON.stringify(spec)}`],
      [/const docsDir = .*/, `const docsDir = ${JSON.stringify(output)}`],
    ],
    // It would wait a second between requests.
    'getQueue.js': [[', intervalCap: 1, interval: 1000', '']],
    // It makes up content that it gives to nobody. With `upload`, that content is uploaded first.
    'getInlineCid.js': upload && [
      [
        'return cid.toString();',
        `await fetch(${JSON.stringify(upload.url)}, { method: 'POST', body: bytes, headers: ${JSON.stringify(upload.headers)} }); $&`,
      ],
    ],
  }
}

export async function load(url, context, next) {
  const loaded = await next(url, context)
  const edits = changes[/pinning-service-compliance\/dist\/src\/utils\/([^/]+)$/.exec(url)?.[1]]
  if (!edits) return loaded
  let source = String(loaded.source)
  for (const [from, to] of edits) {
    const edited = source.replace(from, to)
    if (edited === source) throw new Error(`${url} no longer holds ${from}`)
    source = edited
  }
  return { ...loaded, source }
}
