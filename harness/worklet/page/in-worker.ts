import { allocateChunk } from "../../../spec/chunks.js";
import { type BrowserThreadSetup, LONGEST_CHUNK, type ThreadNotice } from "./job.js";
import { type BrowserBundle, WorkletSide } from "./side.js";

const PAUSE_MILLISECONDS = 2;

/** The part of a Worker's global scope that is used here. */
export interface WorkerScope {
  onmessage: ((event: { data: BrowserThreadSetup }) => void) | null;
  postMessage(notice: ThreadNotice): void;
}

/** Moves the whole stream in chunks of random length, and sleeps whenever the ring is full or empty. */
async function moveAll(side: WorkletSide): Promise<void> {
  const longest = Math.min(LONGEST_CHUNK, 2 * side.job.holds);
  const target = allocateChunk(side.stream.shape, longest);
  while (side.remaining > 0) {
    const length = Math.min(side.remaining, side.random.between(1, longest));
    const chunk = side.isProducer ? side.stream.chunk(side.position, length) : target;
    for (let done = 0; done < length; ) {
      if (side.status.isStopped) return;
      const moved = await side.move(chunk, side.isProducer ? done : 0, length - done);
      if (moved === 0) side.status.sleep(PAUSE_MILLISECONDS);
      else if (!side.isProducer) side.verify(chunk, moved);
      done += moved;
    }
    side.query();
  }
  side.finish();
}

/** The Worker's part of a run. It makes the ring, so that none of the user's code runs on the page's own thread. */
export async function runInWorker(scope: WorkerScope, bundle: BrowserBundle): Promise<void> {
  const { job, statusMemory } = await new Promise<BrowserThreadSetup>((resolve) => {
    scope.onmessage = ({ data }) => resolve(data);
  });
  const side = new WorkletSide(job, statusMemory, "worker");
  try {
    const adapter = await side.load(bundle);
    const handle = side.during("createRing", () => adapter.createRing({ ...job.request }));
    side.attach(adapter, structuredClone(handle));
    scope.postMessage({ kind: "ready", handle });
    side.status.waitForRelease();
    await moveAll(side);
    if (side.remaining === 0) scope.postMessage({ kind: "done" });
  } catch (thrown) {
    scope.postMessage(side.problemOf(thrown));
  }
}
