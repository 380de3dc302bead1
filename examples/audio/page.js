import { createPlaybackNode, readStats } from "ringkit/audio";
import { SAMPLE_RATE, SECONDS } from "./tune.js";

const { play, stall, seek, time, fill, queued, underruns, problem } = Object.fromEntries(
  [...document.querySelectorAll("[id]")].map((element) => [element.id, element]),
);

const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

let context;
/** The frame of the tune that the Worker will write next. */
let written = 0;
let isDragging = false;

function draw(handle) {
  const stats = readStats(handle);
  const seconds = Math.floor(Math.max(0, written - stats.queued) / SAMPLE_RATE) % SECONDS;
  fill.value = stats.queued / handle.capacity;
  queued.textContent = `${Math.round((1000 * stats.queued) / SAMPLE_RATE)} ms`;
  time.textContent = `${clock(seconds)} / ${clock(SECONDS)}`;
  // A screen reader speaks each write to this one.
  if (underruns.value !== String(stats.underruns)) underruns.value = stats.underruns;
  if (!isDragging) seek.value = seconds;
  requestAnimationFrame(() => draw(handle));
}

async function start() {
  context = new AudioContext({ sampleRate: SAMPLE_RATE });
  const node = await createPlaybackNode(context, { capacity: 16384, channels: 2 }, { prebuffer: 4096 });
  node.connect(context.destination);

  const worker = new Worker("synth-worker.js", { type: "module" });
  worker.postMessage({ handle: node.handle });
  worker.onmessage = ({ data }) => {
    written = data;
  };
  worker.onerror = () => {
    problem.textContent = "The Worker has failed. The console says why.";
  };

  seek.oninput = () => {
    isDragging = true;
  };
  seek.onchange = () => {
    isDragging = false;
    worker.postMessage({ seekTo: seek.valueAsNumber * SAMPLE_RATE });
  };
  stall.onclick = () => worker.postMessage({ stallMilliseconds: 1000 });
  seek.disabled = stall.disabled = false;
  draw(node.handle);
}

play.onclick = async () => {
  const isPausing = play.textContent === "Pause";
  try {
    if (!context) await start();
    await (isPausing ? context.suspend() : context.resume());
    play.textContent = isPausing ? "Play" : "Pause";
  } catch (error) {
    problem.textContent = error.message;
    play.disabled = true;
  }
};
