/** A side with some of its functions withdrawn, so that an adapter offers only what the contract can check. */
export function without<Side extends object>(side: Side, ...names: (keyof Side)[]): Side {
  return Object.assign(side, Object.fromEntries(names.map((name) => [name, undefined])));
}
