import { KeyRound } from 'lucide-react'
import type { ReactNode } from 'react'
import { indentJson } from '../../../shared/json-text'
import { CopyButton } from '../../ui/copy-button'
import { JsonView } from '../../ui/json-view'
import { Pairs } from '../../ui/section'
import { useShownExchange } from './context'
import { expiryOf, timeOfClaim, type Jwt } from './jwt'

const TIME_CLAIMS = { iat: 'Issued', nbf: 'Valid from', exp: 'Expires' }

export function JwtSummary({ jwt }: { jwt: Jwt }): ReactNode {
  const { words, tone } = expiryOf(jwt, useShownExchange().sentAt)
  return (
    <span className="jwt-summary toned" data-tone={tone}>
      <KeyRound />
      JWT, {words}
    </span>
  )
}

export function JwtDetails({ jwt }: { jwt: Jwt }): ReactNode {
  const times = Object.entries(TIME_CLAIMS).flatMap(([claim, name]) => {
    const time = timeOfClaim(jwt, claim)
    return time === undefined ? [] : [[name, new Date(time).toLocaleString()] as const]
  })
  const payload = indentJson(jwt.payload)
  return (
    <div className="jwt-details">
      <div className="jwt-claims">
        <JsonView text={payload} />
        <CopyButton text={payload} label="Copy the claims" />
      </div>
      <Pairs
        pairs={[...times, ['Header', <code key="header">{jwt.header}</code>], ['Signature', 'Not checked']]}
      />
    </div>
  )
}
