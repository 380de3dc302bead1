import type { WorkletRun } from "../../../core/replay/worklet.js";
import { describeThrown } from "../../../spec/errors.js";
import { allocateStatus, ThreadStatus, type StatusReading } from "./status.js";
import {
  type WorkletJob,
  type ThreadNotice,
  type WorkletProblem,
  SAMPLE_RATE,
  type BrowserThreadSetup,
  type BrowserThread,
} from "./job.js";

export type PageEnding =
  | { readonly kind: "done"; readonly quanta: number; readonly shortQuanta: number }
  | (WorkletProblem & { readonly thread: BrowserThread })
  /** The browser would not do its part, through no fault of the ring's. */
  | { readonly kind: "refused"; readonly text: string };

export interface PageSnapshot extends Readonly<Record<BrowserThread, StatusReading>> {
  readonly ending?: PageEnding;
}

type Heard<Kind> = Promise<Extract<ThreadNotice, { kind: Kind }>>;

function contextFor({ pace, frames }: WorkletRun): AudioContext | OfflineAudioContext {
  if (pace === "offline") return new OfflineAudioContext(1, frames, SAMPLE_RATE);
  // The audio clock runs without a sound card, and nothing is heard.
  return new AudioContext({ sampleRate: SAMPLE_RATE, sinkId: { type: "none" } } as AudioContextOptions);
}

/** One run, as the page runs it. The stage looks at it a few times a second. */
export class PageRun {
  readonly #statusMemory = allocateStatus();
  readonly #worker = new Worker("/worker.js", { type: "module" });
  readonly #ended: Promise<PageEnding>;
  #end: (ending: PageEnding) => void = () => {};
  #context: AudioContext | OfflineAudioContext | undefined;

  constructor(private readonly job: WorkletJob) {
    this.#ended = new Promise((resolve) => {
      this.#end = resolve;
    });
    this.#worker.onerror = (event) => this.#end({ kind: "refused", text: event.message ?? "the Worker did not load" });
    this.#run().then(this.#end, (error) => this.#end({ kind: "refused", text: describeThrown(error) }));
  }

  /** How things stand once the run has ended, or after `milliseconds`. A run that has ended is cleared away. */
  async look(milliseconds: number): Promise<PageSnapshot> {
    const later = new Promise<undefined>((resolve) => setTimeout(resolve, milliseconds));
    const ending = await Promise.race([this.#ended, later]);
    const [worker, worklet] = (["worker", "worklet"] as const).map((thread) =>
      new ThreadStatus(this.#statusMemory, thread).read(),
    );
    if (ending) this.stop();
    return { worker, worklet, ending };
  }

  stop(): void {
    for (const thread of ["worker", "worklet"] as const) new ThreadStatus(this.#statusMemory, thread).stop();
    this.#worker.terminate();
    if (this.#context && "close" in this.#context) void this.#context.close();
  }

  async #run(): Promise<PageEnding> {
    const { job } = this;
    const statusMemory = this.#statusMemory;
    const context = contextFor(job.run);
    this.#context = context;
    this.#worker.postMessage({ job, statusMemory });
    const fromWorker = this.#listen(this.#worker, "worker");
    await context.audioWorklet.addModule("/worklet.js");
    const { handle } = await fromWorker.ready;
    const fromWorklet = this.#listen(this.#connect(context, { job, statusMemory, handle }), "worklet");
    await fromWorklet.ready;
    await ("startRendering" in context ? context.startRendering() : context.resume());
    const [{ quanta = 0, shortQuanta = 0 }] = await Promise.all([fromWorklet.done, fromWorker.done]);
    return { kind: "done", quanta, shortQuanta };
  }

  #connect(context: BaseAudioContext, processorOptions: BrowserThreadSetup): MessagePort {
    const { channels } = this.job.run;
    const first = new AudioWorkletNode(context, "first", {
      numberOfInputs: 0,
      outputChannelCount: [channels],
      processorOptions,
    });
    const second = new AudioWorkletNode(context, "second", {
      channelCount: channels,
      channelCountMode: "explicit",
      channelInterpretation: "discrete",
      outputChannelCount: [1],
    });
    first.onprocessorerror = (event) => this.#end({ kind: "refused", text: event.message });
    first.connect(second).connect(context.destination);
    return first.port;
  }

  /** A problem ends the run at once. The other two notices come once each. */
  #listen(port: Worker | MessagePort, thread: BrowserThread): { ready: Heard<"ready">; done: Heard<"done"> } {
    const resolvers = new Map<string, (notice: never) => void>();
    port.onmessage = ({ data }: MessageEvent<ThreadNotice>) => {
      if (data.kind === "ready" || data.kind === "done") resolvers.get(data.kind)?.(data as never);
      else this.#end({ ...data, thread });
    };
    return {
      ready: new Promise((resolve) => resolvers.set("ready", resolve)),
      done: new Promise((resolve) => resolvers.set("done", resolve)),
    };
  }
}
