import type { z } from 'zod'
import type { Call, ResultOfCall } from '../../shared/calls/define'

/** One function for each of `Calls`, taking arguments that have passed the call's schema. */
export type Handlers<Calls extends Record<string, Call>> = {
  [Name in keyof Calls]: (
    args: z.output<Calls[Name]['schema']>,
  ) => ResultOfCall<Calls[Name]> | Promise<ResultOfCall<Calls[Name]>>
}
