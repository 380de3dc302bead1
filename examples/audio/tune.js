export const SAMPLE_RATE = 48_000;
export const SECONDS = 180;

const NOTE_SECONDS = 0.2;
/** In semitones from the A below middle C. */
const CHORDS = [
  [0, 3, 7, 12],
  [-4, 0, 3, 8],
  [3, 7, 10, 15],
  [-2, 2, 5, 10],
];

/** Fills two channels with the tune from frame `start` on. It rises by an octave over its length, so a seek is heard. */
export function renderTune([left, right], start) {
  for (let frame = 0; frame < left.length; frame++) {
    const seconds = ((start + frame) / SAMPLE_RATE) % SECONDS;
    const note = Math.floor(seconds / NOTE_SECONDS);
    const age = seconds - note * NOTE_SECONDS;
    const key = Math.floor((12 * note * NOTE_SECONDS) / SECONDS);
    const hertz = 220 * 2 ** ((key + CHORDS[(note >> 3) % 4][note % 4]) / 12);
    const envelope = Math.min(1, age / 0.005) * (1 - age / NOTE_SECONDS) ** 2;
    const sample = 0.25 * envelope * Math.sin(2 * Math.PI * hertz * age);
    const pan = 0.2 + 0.2 * (note % 4);
    left[frame] = sample * (1 - pan);
    right[frame] = sample * pan;
  }
}
