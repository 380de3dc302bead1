// What each thread has of its own: an id, thread-local variables and the values of pthread keys. Several sides may run
// on one real thread, and a real thread outlives a ring, so all of these are kept in the ring's buffer.
#include "runtime.h"

#include <errno.h>
#include <pthread.h>

// A ring for one thread is made, used and destroyed by the same one.
static unsigned own_thread(void) { return has_option(HAS_ONE_THREAD) ? 0 : running->side; }

uint32_t own_id(void) { return running ? own_thread() + 1 : 1; }

typedef struct {
  unsigned long module, offset;
} ThreadVariable;
void *__tls_get_addr(ThreadVariable *);

EXPORT void *__wrap___tls_get_addr(ThreadVariable *variable) {
  Call *call = running;
  if (!call) return __tls_get_addr(variable);
  const Library *library = call->ring->library;
  if (variable->module == library->thread_module) return call->ring->thread_variables + own_thread() * library->thread_bytes + variable->offset;
  return call->foreign_variables[call->foreign_variables_met++ % FOREIGN_VARIABLES] = __tls_get_addr(variable);
}

// Such as errno, and the two in which std::call_once passes its function to the C++ library.
bool is_foreign_thread_variable(const void *address) {
  for (int index = 0; index < FOREIGN_VARIABLES; index++)
    if (address && address == running->foreign_variables[index]) return true;
  return address == &errno;
}

// A real key is below this. One may have been made as the library was loaded.
enum { FIRST_KEY = 1 << 16 };

// No thread ends while a ring lives, so no destructor is run.
EXPORT int __wrap_pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
  if (!running) return pthread_key_create(key, NULL);
  const pthread_key_t made = FIRST_KEY + update_lock(ADD, WORD(&running->ring->system->keys_made), 1, 0, RELAXED, CALLER);
  return STORE_PLAINLY(key, made, CALLER), 0;
}

EXPORT int __wrap_pthread_key_delete(pthread_key_t key) { return running ? 0 : pthread_key_delete(key); }

// The place that holds this thread's value of a key, or else one that holds no value.
static KeyValue *place_of(pthread_key_t key, uintptr_t caller) {
  KeyValue *places = running->ring->system->key_values[own_thread()], *unused = NULL;
  access_plainly(places, KEYS_A_THREAD * sizeof *places, false, caller);
  for (KeyValue *place = places; place < places + KEYS_A_THREAD; place++) {
    if (place->value && place->key == key) return place;
    if (!place->value && !unused) unused = place;
  }
  return unused;
}

EXPORT void *__wrap_pthread_getspecific(pthread_key_t key) {
  if (!running) return pthread_getspecific(key);
  const KeyValue *place = place_of(key, CALLER);
  return place ? place->value : NULL;
}

EXPORT int __wrap_pthread_setspecific(pthread_key_t key, void *value) {
  if (!running) return pthread_setspecific(key, value);
  KeyValue *place = place_of(key, CALLER);
  if (!place && has_option(EXPLORES)) fail(UNOBSERVABLE, CALLER, "sets more than %d pthread keys in one thread", KEYS_A_THREAD);
  return place ? STORE_PLAINLY(place, ((KeyValue){key, value}), CALLER), 0 : ENOMEM;
}

// C11's thrd_success is 0 too.
SAME_AS(__wrap_pthread_key_create, __wrap_tss_create);
SAME_AS(__wrap_pthread_key_delete, __wrap_tss_delete);
SAME_AS(__wrap_pthread_getspecific, __wrap_tss_get);
SAME_AS(__wrap_pthread_setspecific, __wrap_tss_set);

// A destructor that ran at the end of the thread or the process would find its ring gone.
EXPORT int __wrap___cxa_atexit(void) { return 0; }
EXPORT int __wrap___cxa_thread_atexit(void) { return 0; }
EXPORT int __wrap___cxa_thread_atexit_impl(void) { return 0; }
