// Finds what a destroyed ring has leaked, as LeakSanitizer does: an allocation that is still live, and that no chain of
// pointers reaches from a static or from a thread's own variables.
#include "runtime.h"

#include <stdlib.h>
#include <string.h>

static bool is_live(const Block *block) { return block->state == LIVE || block->state == MAPPED; }

// The blocks in the buffer, and then those outside.
static Block *block_at(Ring *ring, size_t index) {
  return index < ring->block_count ? (Block *)ring->heap_end - 1 - index : ring->outside + (index - ring->block_count);
}

typedef struct {
  Ring *ring;
  // The reached blocks, in the order in which they were found.
  Block **blocks;
  size_t count;
} Reached;

static void follow_pointers(Reached *reached, char *start, const char *end) {
  for (char **word = (char **)aligned(start, sizeof *word); (char *)(word + 1) <= end; word++) {
    Block *block = block_near(reached->ring, *word);
    if (!block || !is_live(block) || block->is_reached || !spans((Span){block->start, block->size}, *word, 0)) continue;
    block->is_reached = true;
    reached->blocks[reached->count++] = block;
  }
}

// Puts the size of each leak, and where it was allocated, in the log. Gives how many there are.
EXPORT double ringkit_find_leaks(double address) {
  Ring *ring = (Ring *)(uintptr_t)address;
  const size_t blocks = ring->block_count + ring->outside_count;
  Reached reached = {ring, malloc((blocks + 1) * sizeof(Block *))};
  follow_pointers(&reached, ring->statics, ring->thread_variables + thread_variable_bytes(ring));
  follow_pointers(&reached, (char *)ring->system, pools_of(ring));
  for (size_t index = 0; index < reached.count; index++) {
    const Block *block = reached.blocks[index];
    // A mapping may be one that cannot be read.
    if (block->state == LIVE) follow_pointers(&reached, block->start, block->start + block->size);
  }
  free(reached.blocks);
  Mailbox *mailbox = ringkit_mailbox();
  size_t leaks = mailbox->logged = 0;
  for (size_t index = 0; index < blocks; index++) {
    const Block *block = block_at(ring, index);
    if (!is_live(block) || block->is_reached || leaks++ >= LOG_ENTRIES) continue;
    Access *entry = &mailbox->log[mailbox->logged++];
    if (block->state == LIVE) memcpy(entry, block->start + block->size, sizeof *entry);
    else entry->frames[0] = 0;
    entry->size = block->size;
  }
  mailbox->result = ring->library->has_allocated_at_load;
  return leaks;
}
