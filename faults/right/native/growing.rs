// A queue behind a mutex, which doubles its storage when it is full.
use std::cell::UnsafeCell;
use std::sync::Mutex;

struct Queue {
    data: Vec<u8>,
    oldest: usize,
    count: usize,
}

pub struct Ring(Mutex<()>, UnsafeCell<Queue>);

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    concat!(r#"{"threads": "spsc", "element": "uint8", "whenFull": "grow"}"#, "\0").as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    Box::new(Ring(Mutex::new(()), Queue { data: vec![0; capacity], oldest: 0, count: 0 }.into()))
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_push(ring: &Ring, value: u8) -> bool {
    let _held = ring.0.lock();
    let queue = &mut *ring.1.get();
    if queue.count == queue.data.len() {
        queue.data.rotate_left(queue.oldest);
        queue.data.resize(2 * queue.count, 0);
        queue.oldest = 0;
    }
    let slot = (queue.oldest + queue.count) % queue.data.len();
    queue.data[slot] = value;
    queue.count += 1;
    true
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_pop(ring: &Ring, value: &mut u8) -> bool {
    let _guard = ring.0.lock();
    let queue = &mut *ring.1.get();
    if queue.count == 0 {
        return false;
    }
    *value = queue.data[queue.oldest];
    queue.oldest = (queue.oldest + 1) % queue.data.len();
    queue.count -= 1;
    true
}
