/** The typed array behind each numeric element type. */
export interface ElementArrays {
  float32: Float32Array;
  float64: Float64Array;
  int8: Int8Array;
  uint8: Uint8Array;
  int16: Int16Array;
  uint16: Uint16Array;
  int32: Int32Array;
  uint32: Uint32Array;
  bigint64: BigInt64Array;
  biguint64: BigUint64Array;
}

export type NumericElement = keyof ElementArrays;

/** What a ring carries. `any` means arbitrary values, in plain arrays. */
export type ElementType = NumericElement | "any";

export type NumericArray = ElementArrays[NumericElement];

/** One value of a numeric element type. */
export type ElementValue<E extends NumericElement> = E extends "bigint64" | "biguint64" ? bigint : number;

export interface NumericArrayType {
  new (length: number): NumericArray;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): NumericArray;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

export const ARRAY_TYPES: Readonly<Record<NumericElement, NumericArrayType>> = {
  float32: Float32Array,
  float64: Float64Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  bigint64: BigInt64Array,
  biguint64: BigUint64Array,
};

export const NUMERIC_ELEMENTS = Object.keys(ARRAY_TYPES) as readonly NumericElement[];

export function isBigElement(element: ElementType): boolean {
  return element === "bigint64" || element === "biguint64";
}
