// The process's one pool: up to a worker for each core, started when there is work and ended when there has been none.
import type { Host, Thread } from "./host.ts";
import type { Reply, Request } from "./messages.ts";

interface Job {
  request: Request;
  onReply(reply: Reply): void;
}

interface Member {
  thread: Thread;
  job?: Job;
  idleTimer?: ReturnType<typeof setTimeout>;
}

const IDLE_MILLISECONDS: number = 10_000;

const members: Set<Member> = new Set();
/** In order of arrival. */
const waiting: Set<Job> = new Set();

function dismiss(member: Member): void {
  members.delete(member);
  member.job = undefined;
  clearTimeout(member.idleTimer);
  member.thread.terminate();
}

function rest(member: Member): void {
  member.job = undefined;
  member.thread.keepAlive(false);
  member.idleTimer = setTimeout(() => dismiss(member), IDLE_MILLISECONDS);
  member.idleTimer.unref?.();
}

function hire(host: Host): Member {
  const onReply = (reply: Reply): void => {
    const { job } = member;
    if (job && (reply.kind === "solved" || reply.kind === "failed")) {
      rest(member);
      dispatch(host);
    }
    job?.onReply(reply);
  };
  const onDeath = (error: Error): void => {
    const { job } = member;
    dismiss(member);
    job?.onReply({ kind: "failed", error });
    queueMicrotask(() => dispatch(host));
  };
  const member: Member = { thread: host.start({ onReply, onDeath }) };
  members.add(member);
  return member;
}

function dispatch(host: Host): void {
  for (const job of waiting) {
    let member = [...members].find((candidate) => !candidate.job);
    if (!member && members.size >= host.cores) return;
    waiting.delete(job);
    try {
      member ??= hire(host);
      clearTimeout(member.idleTimer);
      member.job = job;
      member.thread.keepAlive(true);
      member.thread.post(job.request);
    } catch (error) {
      if (member) dismiss(member);
      job.onReply({ kind: "failed", error: error as Error });
    }
  }
}

/** Queues a request. Returns a function that withdraws it, ending its worker if it has begun; no reply follows that. */
export function submit(host: Host, request: Request, onReply: (reply: Reply) => void): () => void {
  const job: Job = { request, onReply };
  waiting.add(job);
  queueMicrotask(() => dispatch(host));
  return (): void => {
    waiting.delete(job);
    for (const member of members) if (member.job === job) dismiss(member);
    // Later, so that jobs which the same signal is about to withdraw start no workers.
    queueMicrotask(() => dispatch(host));
  };
}
