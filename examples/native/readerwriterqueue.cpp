// moodycamel's ReaderWriterQueue, from Debian's libreaderwriterqueue-dev. `enqueue` adds a block when it is full.
#include <readerwriterqueue/readerwriterqueue.h>

using Queue = moodycamel::ReaderWriterQueue<int32_t>;

extern "C" {
const char *ringkit_traits() { return R"({"threads": "spsc", "element": "int32", "whenFull": "grow"})"; }
void *ringkit_create(size_t capacity) { return new Queue(capacity); }
void ringkit_destroy(Queue *queue) { delete queue; }
bool ringkit_push(Queue *queue, int32_t value) { return queue->enqueue(value); }
bool ringkit_pop(Queue *queue, int32_t *value) { return queue->try_dequeue(*value); }
}
