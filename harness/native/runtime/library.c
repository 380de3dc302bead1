// Loads a build of an adapter, and lays out the buffer of each of its rings.
#include "runtime.h"

#include <dlfcn.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>

static const char *const NAMES[FUNCTIONS] = {
    "ringkit_traits", "ringkit_create", "ringkit_destroy", "ringkit_holds", "ringkit_push",
    "ringkit_pop",    "ringkit_write",  "ringkit_read",    "ringkit_room",  "ringkit_queued",
};

static int read_segments(struct dl_phdr_info *info, size_t size, void *argument) {
  Library *library = argument;
  if (info->dlpi_addr != library->base) return 0;
  char *writable = NULL, *read_only_end = NULL;
  for (const ElfW(Phdr) *segment = info->dlpi_phdr; segment < info->dlpi_phdr + info->dlpi_phnum; segment++) {
    char *start = (char *)(library->base + segment->p_vaddr), *end = start + segment->p_memsz;
    if (segment->p_type == PT_LOAD) library->end = (uintptr_t)end;
    if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W)) writable = start;
    if (segment->p_type == PT_GNU_RELRO) read_only_end = end;
    if (segment->p_type != PT_TLS) continue;
    library->thread_image = (Span){start, segment->p_filesz};
    library->thread_alignment = segment->p_align;
    library->thread_bytes = (segment->p_memsz + segment->p_align - 1) & -segment->p_align;
    library->thread_module = info->dlpi_tls_modid;
  }
  if (read_only_end > writable) writable = read_only_end;
  library->statics = (Span){writable, (char *)library->end - writable};
  return 1;
}

// What the constructors of statics allocate cannot be copied for each ring, so it has to be known.
__thread bool has_allocated_outside_a_call;

EXPORT const char *ringkit_load_error(void) { return dlerror(); }

// Gives the library's address, or 0. Its record is kept in the library itself, so that all threads share one.
EXPORT double ringkit_load(const char *path, bool may_hold_foreign_memory) {
  has_allocated_outside_a_call = false;
  void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (!handle) return 0;
  Library **known = dlsym(handle, "ringkit_library_record");
  if (__atomic_load_n(known, __ATOMIC_ACQUIRE)) return (uintptr_t)*known;
  Library *library = calloc(1, sizeof *library);
  struct link_map *map;
  dlinfo(handle, RTLD_DI_LINKMAP, &map);
  library->base = map->l_addr;
  library->thread_alignment = 1;
  library->has_allocated_at_load = has_allocated_outside_a_call;
  library->may_hold_foreign_memory = may_hold_foreign_memory || has_allocated_outside_a_call;
  dl_iterate_phdr(read_segments, library);
  for (int index = 0; index < FUNCTIONS; index++) library->functions[index] = dlsym(handle, NAMES[index]);
  __atomic_store_n(known, library, __ATOMIC_RELEASE);
  library->initial_statics = memcpy(malloc(library->statics.size), library->statics.start, library->statics.size);
  return (uintptr_t)library;
}

bool is_in_a_library(const void *address) {
  Dl_info info;
  return dladdr(address, &info) != 0;
}

static size_t system_bytes(unsigned sides) { return sizeof(System) + (1 + sides) * KEYS_A_THREAD * sizeof(KeyValue); }

// All that a buffer holds but its heap and its pools. Side 0 is the thread that makes the ring.
EXPORT double ringkit_header_bytes(double address, unsigned options, unsigned sides) {
  const Library *library = (Library *)(uintptr_t)address;
  const size_t statics = options & CHECKS ? library->statics.size : 0;
  return sizeof(Ring) + 16 + statics + library->thread_alignment + (1 + sides) * library->thread_bytes + system_bytes(sides);
}

// Makes an empty ring of a zeroed buffer, and gives its address.
EXPORT double ringkit_lay_out(double address, unsigned options, unsigned sides, char *buffer, double bytes,
                              unsigned element_bytes, unsigned pool_bytes) {
  Library *library = (Library *)(uintptr_t)address;
  Ring *ring = (Ring *)buffer;
  *ring = (Ring){library, .end = buffer + (size_t)bytes, .sides = sides, .pool_bytes = pool_bytes, .options = options, .element_bytes = element_bytes};
  ring->heap_end = pools_of(ring) - system_bytes(sides);
  ring->system = (System *)ring->heap_end;
  ring->statics = aligned(buffer + sizeof *ring, 16);
  const size_t statics = options & CHECKS ? library->statics.size : 0;
  memcpy(ring->statics, library->initial_statics, statics);
  ring->thread_variables = ring->unused = aligned(ring->statics + statics, library->thread_alignment);
  for (unsigned side = 0; side <= sides; side++, ring->unused += library->thread_bytes)
    memcpy(ring->unused, library->thread_image.start, library->thread_image.size);
  return (uintptr_t)ring;
}

// The offsets between which a buffer is the ring's and not the runtime's, and the addresses between which its library lies.
EXPORT void ringkit_bounds(double address, double bounds[4]) {
  const Ring *ring = (Ring *)(uintptr_t)address;
  bounds[0] = ring->statics - (char *)ring, bounds[1] = ring->heap_end - (char *)ring;
  bounds[2] = ring->library->base, bounds[3] = ring->library->end;
}

// Where the part of a ring's buffer that holds an offset begins. Its ordinal is -3 for the system, -2 for the pools,
// -1 for the statics, 0 for the allocation that ringkit_create returned, and counts the others from 1.
EXPORT double ringkit_part_at(double address, double offset, double *ordinal) {
  Ring *ring = (Ring *)(uintptr_t)address;
  const char *byte = (char *)ring + (size_t)offset;
  if (byte >= pools_of(ring)) return *ordinal = -2, pools_of(ring) - (char *)ring;
  if (byte >= ring->heap_end) return *ordinal = -3, ring->heap_end - (char *)ring;
  const Block *block = block_near(ring, byte);
  const bool is_allocated = block && spans((Span){block->start, block->size}, byte, 1);
  *ordinal = !is_allocated ? -1 : spans((Span){block->start, block->size}, ring->object, 1) ? 0 : (Block *)ring->heap_end - block;
  return (is_allocated ? block->start : ring->statics) - (char *)ring;
}
