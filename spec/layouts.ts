/** One array of samples: a typed array, or a plain one for `any`. */
export interface Plane {
  [index: number]: unknown;
  readonly length: number;
}

/** What `write` and `read` take: one plane, or a list with one for each channel. */
export type Chunk = Plane | Plane[];

/** How a ring's data is arranged. A stage asks this, and never looks at a layout's name. */
export interface Layout {
  /** What its calls count. */
  readonly unit: string;
  /** A frame has a sample for each of `request.channels`. Otherwise there is one channel. */
  readonly hasChannels: boolean;
  /** A chunk is a list of planes, and not a plane itself. */
  readonly isList: boolean;
  /**
   * A chunk is one item, of any length. The capacity is then in bytes, headers included, so only the ring can say how
   * many items fit.
   */
  readonly hasLengths: boolean;
  /** How many planes a chunk has. */
  planes(channels: number): number;
  /** How many samples a frame has in each plane. */
  width(channels: number): number;
  planeAt(chunk: Chunk, index: number): Plane;
  chunkOf(planes: Plane[]): Chunk;
}

const ONE_PLANE = {
  isList: false,
  hasLengths: false,
  planes: (): number => 1,
  width: (channels: number): number => channels,
  planeAt: (chunk: Chunk): Plane => chunk,
  chunkOf: (planes: Plane[]): Chunk => planes[0],
};

const TABLE = {
  stream: { ...ONE_PLANE, unit: "element", hasChannels: false },
  interleaved: { ...ONE_PLANE, unit: "frame", hasChannels: true },
  planar: {
    unit: "frame",
    hasChannels: true,
    isList: true,
    hasLengths: false,
    planes: (channels) => channels,
    width: () => 1,
    planeAt: (chunk, index) => (chunk as Plane[])[index],
    chunkOf: (planes) => planes,
  },
  messages: { ...ONE_PLANE, unit: "message", hasChannels: false, hasLengths: true },
} satisfies Record<string, Layout>;

export type LayoutName = keyof typeof TABLE;

export const LAYOUTS: Readonly<Record<LayoutName, Layout>> = TABLE;

export function layoutOf({ layout }: { readonly layout: LayoutName }): Layout {
  return LAYOUTS[layout];
}
