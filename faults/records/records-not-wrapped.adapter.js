import { SIZE, Track, trackAdapter } from "../right/records/track.js";

export const fault = {
  kind: "A copier is sent past the end of storage",
  stage: "properties",
  clause: "records.copied",
};

class BrokenTrack extends Track {
  writeRecords(count, copy) {
    // Wrong: the slot of the first record is wrapped, and those of the others are not.
    return super.writeRecords(count, (storage, _, index) => copy(storage, this.slot(this.state[SIZE]) + index, index));
  }
}

export default trackAdapter(BrokenTrack);
