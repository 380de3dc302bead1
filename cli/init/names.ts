import type { Effect, Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";

const PUT = "push enqueue enq add write put offer append insert pushback addlast insertback produce send store feed";
const TAKE =
  "shift dequeue deq pull read pop take poll removefirst popfront popleft removefront popfirst remove get consume " +
  "receive recv next fetch";

/** What authors call each call of the contract, likeliest first. A name only nominates a method: trying it decides. */
const USUAL: Readonly<Record<string, string>> = {
  push: `${PUT} pushright addback addtail unshift`,
  write: `${PUT} extend`,
  pop: `${TAKE} removehead takefirst pollfirst`,
  read: `${TAKE} drain`,
  unshift: "unshift pushfront pushleft addfirst addfront insertfront prepend appendleft enqueuefront offerfirst",
  popLast: "poplast popback popright removelast removeback takelast polllast dequeueback pop",
  peek: "peekfront peek first front peekfirst peekleft peekoldest oldest head",
  peekLast: "peeklast peekback last back peekright peeknewest newest latest rear tail",
  at: "at peekat get item nth elementat elementbypos peek",
  skip: "skip discard drop advance consume",
  clear: "clear reset empty removeall",
  reset: "reset clear empty",
  copyRing: "clone copy",
  resizeRing: "resize setcapacity",
  "consumer.available":
    "size length count len availableread readavailable available readable used bufferlength queued occupied filled " +
    "buffered unread pending availableframes availablesamples framesavailable samplesavailable bytesavailable",
  "producer.available":
    "availablewrite writeavailable free space room remaining writable freespace remainingcapacity availablespace " +
    "spaceavailable spaceleft available",
  isEmpty: "isempty empty",
  isFull: "isfull full",
  "producer.close": "close end finish closewrite",
  "consumer.peerClosed": "peerclosed isclosed closed ended",
  // Where one object serves both sides, these would mean the other side's.
  "consumer.close": "",
  "producer.peerClosed": "",
  // Others mean too many things by these.
  flush: "",
  offer: "",
};

/** What authors call the question whether a side may make its call now. */
const GUARDS: Readonly<Record<Role, string>> = {
  producer:
    "writable writeable iswritable canwrite canpush canenqueue canput canadd cansend hasroom hasspace hascapacity " +
    "hasroomfor hasspacefor fits notfull isnotfull",
  consumer:
    "readable isreadable canread canpop candequeue canshift cantake canget canreceive hasdata has hasnext hasmore " +
    "notempty nonempty isnotempty available isavailable",
};

/** The usual names that right rings also give to something else which looks like a broken call, by the call's effect. */
const VAGUE: Partial<Record<Effect, RegExp>> = {
  // A place of its own choosing.
  put: /^insert$/,
  // A look.
  take: /read|get|next|fetch|poll|receive|recv/i,
  // What was taken or put last, or a place that is counted from 1.
  look: /^(get)?(last|latest|head|tail|nth|item)$/i,
  // The other side's amount, or a total so far.
  count: /^(?!.*(read|write|space|capacity)).*(avail|remain|count)/i,
};

const IN_FRONT = /^(try|get|ringbuffer|ringbuf|ring|rb|cb|queue|fifo|deque|buffer|blocking|num)/;
const BEHIND =
  /(one|many|multiple|all|bulk|batch|array|into|from|to|n|data|a?sync|blocking|wait|nowait|interleaved|planar|count|(item|value|element|sample|frame|byte|slot|block|chunk|message|record|buffer)s?)$/;

function rank(name: string, usual: readonly string[]): number {
  const plain = name.toLowerCase().replace(/_|(?<=available_?)(to|for)/g, "");
  const bare = plain.replace(IN_FRONT, "");
  const stems = [plain, bare, plain.replace(BEHIND, ""), bare.replace(BEHIND, "")];
  const stem = stems.findIndex((each) => usual.includes(each));
  // Beside `tryPush`, a plain `push` is likely to block or throw.
  return stem < 0 ? Infinity : stem * usual.length + usual.indexOf(stems[stem]) - (plain.startsWith("try") ? 1000 : 0);
}

function ranked(names: readonly string[], usual: string): string[] {
  const stems = usual.split(" ").filter(Boolean);
  return names
    .map((name) => ({ name, place: rank(name.slice(name.lastIndexOf(".") + 1), stems) }))
    .filter(({ place }) => place < Infinity)
    .sort((a, b) => a.place - b.place)
    .map(({ name }) => name);
}

/** Those of `names` that may be this call, likeliest first. A call with no other names goes by its own. */
export function nominate(side: Role, call: Call, names: readonly string[]): string[] {
  const usual = USUAL[`${side}.${call.name}`] ?? USUAL[call.name];
  return usual === undefined ? names.filter((name) => name === call.name) : ranked(names, usual);
}

/** Those of `names` that may be a side's guard, likeliest first. */
export function nominateGuards(side: Role, names: readonly string[]): string[] {
  return ranked(names, GUARDS[side]);
}

export function isSizeName(name: string): boolean {
  return ranked([name], "size length len count").length > 0;
}

export function isVague(name: string, { effect }: Call): boolean {
  return VAGUE[effect]?.test(name) ?? false;
}

const BUILT_IN: unknown[] = [null, Object.prototype, Function.prototype, Object.getPrototypeOf(Int8Array.prototype)];

/** An object's public members, those that it inherits too. */
export function membersOf(value: unknown): string[] {
  const names = new Set<string>();
  for (let level = Object(value); !BUILT_IN.includes(level); level = Object.getPrototypeOf(level)) {
    if (ArrayBuffer.isView(level)) continue;
    for (const name of Object.getOwnPropertyNames(level)) names.add(name);
  }
  return [...names].filter(
    (name) => /^[a-z][\w$]*$/i.test(name) && !/^(constructor|prototype|caller|arguments)$/.test(name),
  );
}

/** A member's value, or nothing if its getter throws. */
export function memberOf(value: unknown, name: string): unknown {
  try {
    return Object(value)[name];
  } catch {
    return undefined;
  }
}
