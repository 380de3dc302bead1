// crossbeam's ArrayQueue.
type Queue = crossbeam_queue::ArrayQueue<i32>;

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    concat!(r#"{"threads": "mpmc", "element": "int32"}"#, "\0").as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Queue> {
    Box::new(Queue::new(capacity))
}

#[no_mangle]
pub extern "C" fn ringkit_destroy(_queue: Box<Queue>) {}

#[no_mangle]
pub extern "C" fn ringkit_push(queue: &Queue, value: i32) -> bool {
    queue.push(value).is_ok()
}

#[no_mangle]
pub extern "C" fn ringkit_pop(queue: &Queue, value: &mut i32) -> bool {
    queue.pop().map(|found| *value = found).is_some()
}
