import { useRef, useState, type ReactNode } from 'react'
import type { EndpointInfo } from '../../shared/calls/endpoints'
import type { JobRef } from '../../shared/calls/jobs'
import type { ProbeResult } from '../../shared/calls/probe'
import { isErrorOfKind } from '../../shared/errors'
import { plural } from '../../shared/format'
import { countRequests, type ProbePlan } from '../../shared/probe'
import { call, finished } from '../engine/client'
import { cancelJob, useEngine } from '../engine/status'
import { Button } from '../ui/button'
import { Dialog } from '../ui/dialog'
import { ProgressBar } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { firstForm, ProbeFields, useLastForms } from './probe-form'
import { PlanView, ResultView } from './probe-views'
import './probe.css'

interface ProbeDialogProps {
  sessionId: string
  endpoint?: Pick<EndpointInfo, 'id' | 'method' | 'path'>
  close(): void
}

/** The form, then the plan, then the work and its result. */
export function ProbeDialog({ sessionId, endpoint, close }: ProbeDialogProps): ReactNode {
  const [form, setForm] = useState(() => firstForm(sessionId))
  const [plan, setPlan] = useState<ProbePlan>()
  const [result, setResult] = useState<ProbeResult>()
  const [work, setWork] = useState<'sending' | 'stopping'>()
  const [jobId, setJobId] = useState<string>()
  const job = useRef<Promise<{ jobId: string }>>(undefined)
  const progress = useEngine(({ jobs }) => jobs.find(({ id }) => id === jobId)?.progress)
  const request = {
    sessionId,
    endpointId: endpoint?.id,
    target: form.target.trim(),
    headers: form.headers.split('\n').filter((line) => line.trim()),
    allowWrites: form.allowWrites,
    rate: Number(form.rate) || undefined,
    budget: Number(form.budget) || undefined,
  }

  async function follow<Result>(starting: Promise<JobRef<Result>>): Promise<Result> {
    job.current = starting
    setJobId((await starting).jobId)
    return finished(starting)
  }

  async function showPlan(): Promise<void> {
    useLastForms.setState({ [sessionId]: form })
    setPlan(await follow(call('probe:plan', request)))
  }

  async function send(): Promise<void> {
    setWork('sending')
    try {
      setResult(await follow(call('probe:run', request)))
    } catch (thrown) {
      if (!isErrorOfKind(thrown, 'cancelled')) throw thrown
    } finally {
      setWork(undefined)
    }
  }

  /** While it sends, the dialog stays, to tell what is left on the server. */
  function cancel(): void {
    // A job that could not start has been reported in the dialog.
    attempt(() =>
      job.current?.then(
        (started) => cancelJob(started.jobId),
        () => {},
      ),
    )
    if (work) setWork('stopping')
    else close()
  }

  const count = plan ? countRequests(plan) : 0
  const writes = plan?.operations.some(({ requests }) =>
    requests.some(({ method }) => !/^(?:GET|HEAD)$/.test(method)),
  )
  const action = plan
    ? { label: `Send ${plural(count, 'request')}`, danger: writes, disabled: count === 0, run: send }
    : { label: 'Show the plan', disabled: request.target === '', run: showPlan }
  const goBack = (): void => {
    setPlan(undefined)
    setResult(undefined)
  }
  return (
    <Dialog
      // A second press of Enter must not land on the button that sends.
      key={plan ? 'plan' : 'form'}
      title="Check with the server"
      description={`Sends recorded requests${endpoint ? ` of ${endpoint.method} ${endpoint.path}` : ''} with one change each, to learn what the server really requires.`}
      width={640}
      action={result ? undefined : action}
      extra={plan && !work && <Button onClick={goBack}>Back</Button>}
      onClose={cancel}
    >
      {result ? (
        <ResultView result={result} />
      ) : work ? (
        <div className="probe-progress" role="status">
          <ProgressBar label="Checking" progress={progress?.total === 1 ? undefined : progress} />
          <span className="muted truncate">
            {work === 'stopping'
              ? 'Stopping, and removing what it made…'
              : (progress?.detail ?? 'Reading the session…')}
          </span>
        </div>
      ) : plan ? (
        <PlanView plan={plan} writes={Boolean(writes)} />
      ) : (
        <ProbeFields form={form} onChange={setForm} />
      )}
    </Dialog>
  )
}
