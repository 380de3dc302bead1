// boost::lockfree::spsc_queue, from Debian's libboost-dev.
#include <boost/lockfree/spsc_queue.hpp>

using Queue = boost::lockfree::spsc_queue<float>;

extern "C" {
const char *ringkit_traits() { return R"({"threads": "spsc", "element": "float32", "realtime": true})"; }
void *ringkit_create(size_t capacity) { return new Queue(capacity); }
void ringkit_destroy(Queue *queue) { delete queue; }
bool ringkit_push(Queue *queue, float value) { return queue->push(value); }
bool ringkit_pop(Queue *queue, float *value) { return queue->pop(*value); }
size_t ringkit_write(Queue *queue, const float *source, size_t count) { return queue->push(source, count); }
size_t ringkit_read(Queue *queue, float *target, size_t count) { return queue->pop(target, count); }
size_t ringkit_room(Queue *queue) { return queue->write_available(); }
size_t ringkit_queued(Queue *queue) { return queue->read_available(); }
}
