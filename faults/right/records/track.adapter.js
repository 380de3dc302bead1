import { Track, trackAdapter } from "./track.js";

export default trackAdapter(Track);
