// A mutex and one condition variable, on which producers and consumers both wait.
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

pub struct Ring {
    capacity: usize,
    items: Mutex<VecDeque<u32>>,
    changed: Condvar,
}

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    concat!(r#"{"threads": "mpmc", "element": "uint32", "whenFull": "block", "whenShort": "block"}"#, "\0").as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    Box::new(Ring { capacity, items: VecDeque::with_capacity(capacity).into(), changed: Condvar::new() })
}

#[no_mangle]
pub extern "C" fn ringkit_push(ring: &Ring, value: u32) -> bool {
    let mut items = ring.items.lock().unwrap();
    while items.len() == ring.capacity {
        items = ring.changed.wait(items).unwrap();
    }
    items.push_back(value);
    ring.changed.notify_all();
    true
}

#[no_mangle]
pub extern "C" fn ringkit_pop(ring: &Ring, value: &mut u32) -> bool {
    let mut items = ring.items.lock().unwrap();
    while items.is_empty() {
        items = ring.changed.wait(items).unwrap();
    }
    *value = items.pop_front().unwrap();
    ring.changed.notify_all();
    true
}
