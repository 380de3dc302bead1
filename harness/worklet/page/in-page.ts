import { describeThrown } from "../../../spec/errors.js";
import { allocateGauges, Gauge, type Reading } from "./gauges.js";
import { type Job, type Notice, type Problem, type Run, SAMPLE_RATE, type SetUp, type Thread } from "./job.js";

export type Ending =
  | { readonly kind: "done"; readonly quanta: number; readonly shortQuanta: number }
  | (Problem & { readonly thread: Thread })
  /** The browser would not do its part, through no fault of the ring's. */
  | { readonly kind: "refused"; readonly text: string };

export interface Snapshot extends Readonly<Record<Thread, Reading>> {
  readonly ending?: Ending;
}

type Heard<Kind> = Promise<Extract<Notice, { kind: Kind }>>;

function contextFor({ pace, frames }: Run): AudioContext | OfflineAudioContext {
  if (pace === "offline") return new OfflineAudioContext(1, frames, SAMPLE_RATE);
  // The audio clock runs without a sound card, and nothing is heard.
  return new AudioContext({ sampleRate: SAMPLE_RATE, sinkId: { type: "none" } } as AudioContextOptions);
}

/** One run, as the page conducts it. The stage looks at it a few times a second. */
export class PageRun {
  readonly #gauges = allocateGauges();
  readonly #worker = new Worker("/worker.js", { type: "module" });
  readonly #ended: Promise<Ending>;
  #end: (ending: Ending) => void = () => {};
  #context: AudioContext | OfflineAudioContext | undefined;

  constructor(private readonly job: Job) {
    this.#ended = new Promise((resolve) => {
      this.#end = resolve;
    });
    this.#worker.onerror = (event) => this.#end({ kind: "refused", text: event.message ?? "the Worker did not load" });
    this.#conduct().then(this.#end, (error) => this.#end({ kind: "refused", text: describeThrown(error) }));
  }

  /** How things stand once the run has ended, or after `milliseconds`. A run that has ended is cleared away. */
  async look(milliseconds: number): Promise<Snapshot> {
    const later = new Promise<undefined>((resolve) => setTimeout(resolve, milliseconds));
    const ending = await Promise.race([this.#ended, later]);
    const [worker, worklet] = (["worker", "worklet"] as const).map((thread) => new Gauge(this.#gauges, thread).read());
    if (ending) this.stop();
    return { worker, worklet, ending };
  }

  stop(): void {
    for (const thread of ["worker", "worklet"] as const) new Gauge(this.#gauges, thread).stop();
    this.#worker.terminate();
    if (this.#context && "close" in this.#context) void this.#context.close();
  }

  async #conduct(): Promise<Ending> {
    const { job } = this;
    const gauges = this.#gauges;
    const context = contextFor(job.run);
    this.#context = context;
    this.#worker.postMessage({ job, gauges });
    const fromWorker = this.#listen(this.#worker, "worker");
    await context.audioWorklet.addModule("/worklet.js");
    const { handle } = await fromWorker.ready;
    const fromWorklet = this.#listen(this.#connect(context, { job, gauges, handle }), "worklet");
    await fromWorklet.ready;
    await ("startRendering" in context ? context.startRendering() : context.resume());
    const [{ quanta = 0, shortQuanta = 0 }] = await Promise.all([fromWorklet.done, fromWorker.done]);
    return { kind: "done", quanta, shortQuanta };
  }

  #connect(context: BaseAudioContext, processorOptions: SetUp): MessagePort {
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
  #listen(port: Worker | MessagePort, thread: Thread): { ready: Heard<"ready">; done: Heard<"done"> } {
    const resolvers = new Map<string, (notice: never) => void>();
    port.onmessage = ({ data }: MessageEvent<Notice>) => {
      if (data.kind === "ready" || data.kind === "done") resolvers.get(data.kind)?.(data as never);
      else this.#end({ ...data, thread });
    };
    return {
      ready: new Promise((resolve) => resolvers.set("ready", resolve)),
      done: new Promise((resolve) => resolvers.set("done", resolve)),
    };
  }
}
