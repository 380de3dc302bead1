// Which library functions a call may reach without making the check incomplete. Those for which the runtime has a
// `__wrap_` function are modelled, and are not listed here. The patterns match names as c++filt prints them.

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join("|")})`);
const named = (names: string): string => `(?:${names.trim().split(/\s+/).join("|")})$`;

const OF_C = [
  // They compute with their arguments alone.
  `(?:${named(`a?(?:sin|cos|tan)h? atan2 exp(?:2|10|m1)? log(?:2|10|1p|b)? ilogb pow sqrt cbrt hypot erfc? tgamma fabs
    floor ceil trunc l{0,2}round roundeven l{0,2}rint nearbyint fmod remainder fma fmax fmin fdim copysign ldexp scalbl?n
    next(?:after|toward) (?:__)?(?:isnan|isinf|finite|fpclassify|signbit)`).slice(0, -1)})[fl]?$`,
  named(`(?:l{0,2}|imax)(?:abs|div) ffsl{0,2} hton[sl] ntoh[sl] to(?:lower|upper) difftime
    is(?:alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit) pthread_equal thrd_equal`),
  // The compiler's own arithmetic, such as __udivti3.
  named("__[a-z]+[sdtxhb][ifc][234] __(?:fix|float)[a-z]+ __atomic_is_lock_free"),
  // They ask about the process or the machine.
  named(`__errno_location __ctype_(?:b|tolower|toupper)_loc getpid getpagesize sysconf get_nprocs(?:_conf)? sched_getcpu
    __cpu_indicator_init`),
  // They set up or end an object that no other thread may be using.
  named(`pthread_(?:mutex|cond|spin|rwlock)_(?:init|destroy) pthread_(?:mutex|cond|rwlock)attr_\\w+
    (?:mtx|cnd|sem)_(?:init|destroy)`),
  // They change no byte that the ring can read.
  named("m(?:un)?lock(?:all)? f?putc putchar fflush __stack_chk_fail"),
];

const OF_CPP = [
  named("__cxa_(?:(?:allocate|free|init_primary)_exception|(?:re)?throw\\w*|(?:begin|end)_catch|get_exception_ptr)"),
  named("__cxa_(?:bad_\\w+|pure_virtual|deleted_virtual|call_\\w+) __gxx_personality_v0 __gcc_personality_v0"),
  named("_Unwind_Resume __dynamic_cast __once_proxy __once_proxy"),
  "std::(?:__throw_\\w+|terminate|uncaught_exceptions?|__glibcxx_assert_fail|thread::hardware_concurrency)\\(",
  "std::(?:exception|bad_\\w+|\\w+_error|out_of_range|invalid_argument)::",
  "std::(?:condition_variable::~?condition_variable|ios_base::Init::~?Init|_Sp_make_shared_tag::_S_eq)\\(",
  "std::(?:generic_category|system_category|pmr::memory_resource::~memory_resource)\\(",
];

const OF_RUST = [
  // They go on to malloc and free.
  named(
    "(?:__rustc::)?__rust_(?:alloc|alloc_zeroed|realloc|dealloc|no_alloc_shim_is_unstable\\w*) rust_eh_personality",
  ),
  "<?alloc::raw_vec::RawVecInner.*::try_allocate_in$|std::sys::(?:\\w+::)*realloc_fallback$",
  // They panic, or ask whether the thread does.
  "(?:core|std)::(?:panicking|rt::begin_panic|process::(?:abort|exit)$)",
  "<?(?:core|alloc|std)::.*(?:_fail(?:ed)?|panic\\w*|handle_(?:alloc_)?error|capacity_overflow)(?:_rt|::runtime)?$",
  // They format for a panic. Any other formatting begins at a function that is not listed.
  "<.* as core::fmt::\\w+>::fmt$|<?core::fmt::(?:Formatter|builders|num|float|pointer_fmt_inner)",
  // They go on to functions that are modelled: a wake-up, the end of a thread, the clock, a sleep or a yield.
  "<?std::sys::.*(?:Mutex>?::wake|futex_wake(?:_all)?|thread_local::.*::register(?:_dtor)?)$",
  "<?(?:std|core)::time::|std::thread::(?:functions::)?(?:sleep|yield_now)$",
  "<?std::sys::(?:\\w+::)*(?:time::|(?:sleep|yield_now)$)",
];

/** Functions that touch no memory that threads share, or only through functions that are modelled. */
export const HARMLESS = anyOf(...OF_C, ...OF_CPP, ...OF_RUST);

/** Functions that read and write only this many bytes at their first argument, besides what they do through malloc. */
export function bytesUpdatedBy(name: string): number | undefined {
  // rustc takes it from the standard library wherever that has it for the same element.
  return /^<?alloc::raw_vec::RawVec<.*>::grow_one$/.test(name) ? 16 : undefined;
}

/** Functions that start what goes on beside the calls, or find code that is not known, and so count anywhere. */
export const LASTING = anyOf(
  named(`pthread_create thrd_create v?fork clone3? posix_spawnp? signal sigaction timer_create aio_\\w+ lio_listio
    dlv?sym`),
  "std::thread::_M_start_thread",
  "<?std::(?:sys::.*Thread>?::new$|process::Command)",
);

/** Functions that hand out memory which the runtime has not allocated. */
export const ALLOCATING = anyOf(
  named(
    "__cxa_allocate_exception v?asprintf getline getdelim realpath getcwd strerror wcsdup secure_getenv shmat sbrk",
  ),
);
