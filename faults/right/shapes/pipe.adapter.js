import { pipeAdapter } from "./pipe.js";

export default pipeAdapter((length, room, capacity) => (length <= room ? length : length > capacity ? room : 0));
