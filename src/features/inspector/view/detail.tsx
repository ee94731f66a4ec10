import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { Detail, Inspected, Message } from '../protocol'
import { CopyButton } from './copy-button'
import { Status } from './request-list'

/** `version` changes when there is more to tell, as when the answer has come. */
export function DetailPane({
  inspected,
  id,
  version,
}: {
  inspected: Inspected
  id: number
  version: unknown
}): JSX.Element | null {
  const [detail, setDetail] = useState<Detail>()
  useEffect(() => {
    let isWanted = true
    inspected.detail(id).then(
      (found) => isWanted && setDetail(found),
      () => setDetail(undefined),
    )
    return () => (isWanted = false)
  }, [id, version])
  if (!detail) return null
  const { method, url, source, mapping, report, suggestion, request, response } = detail
  return (
    <article tabIndex={0} aria-label="The chosen request">
      <h2>
        <Status {...detail} /> {method} {url}
      </h2>
      {source && (
        <p>
          {source} · {mapping}
        </p>
      )}
      {report && <pre class="report">{report}</pre>}
      {suggestion && (
        <>
          <h3>
            A mapping for it <CopyButton label="Copy" text={() => suggestion} />
          </h3>
          <pre>{suggestion}</pre>
        </>
      )}
      {response && <MessageView title="Response" {...response} />}
      <MessageView title="Request" {...request} />
    </article>
  )
}

function MessageView({ title, headers, body }: Message & { title: string }): JSX.Element {
  return (
    <>
      <h3>{title}</h3>
      <dl>
        {headers.map(([name, value]) => (
          <>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </>
        ))}
      </dl>
      {body && <pre>{body}</pre>}
    </>
  )
}
