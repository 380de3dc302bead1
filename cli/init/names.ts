/** What authors call each operation, likeliest first. A name only nominates a call: trying it decides. */
const USUAL = {
  put: "push enq enqueue add write put offer append insert pushback addlast produce send store unshift",
  take: "shift deq dequeue pull read pop take poll removefirst popfront popleft remove get consume receive recv next",
  size: "size length count len availableread available readable used bufferlength queued occupied filled framesavailable",
  room: "availablewrite free space room remaining writable freespace remainingcapacity available",
  peek: "peekfront peek first front peekfirst oldest head",
  at: "at peekat get item nth",
  clear: "clear reset empty",
} as const;

export type Operation = keyof typeof USUAL;

const IN_FRONT = /^(try|get|ring|rb|queue)/;
const BEHIND =
  /(one|item|value|element|sample|many|all|bulk|batch|block|array|into|from|chunk|n|items|samples|bytes|data|slots|sync)$/;

function rank(name: string, usual: readonly string[]): number {
  const plain = name.toLowerCase().replace(/_|(?<=available_?)(to|for)/g, "");
  const stems = [
    plain,
    plain.replace(IN_FRONT, ""),
    plain.replace(BEHIND, ""),
    plain.replace(IN_FRONT, "").replace(BEHIND, ""),
  ];
  const stem = stems.findIndex((each) => usual.includes(each));
  // Beside `tryPush`, a plain `push` is likely to block or throw.
  return stem < 0 ? Infinity : stem * usual.length + usual.indexOf(stems[stem]) - (plain.startsWith("try") ? 1000 : 0);
}

/** Those of `names` that may be this operation, likeliest first. Private names are left alone. */
export function nominate(operation: Operation, names: readonly string[]): string[] {
  const usual = USUAL[operation].split(" ");
  return names
    .filter((name) => /^[a-z][\w$]*$/i.test(name) && rank(name, usual) < Infinity)
    .sort((a, b) => rank(a, usual) - rank(b, usual));
}

/** An object's members, those it inherits too. */
export function membersOf(value: unknown): string[] {
  const names = new Set<string>();
  const builtIn: unknown[] = [null, Object.prototype, Function.prototype];
  for (let level = Object(value); !builtIn.includes(level); level = Object.getPrototypeOf(level)) {
    if (Array.isArray(level) || ArrayBuffer.isView(level)) continue;
    for (const name of Object.getOwnPropertyNames(level)) names.add(name);
  }
  return [...names];
}
