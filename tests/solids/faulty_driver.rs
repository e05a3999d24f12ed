//! A stand-in for `libvulkan.so.1` that passes each call on to the real one, and fails some as a
//! driver does. `faults.rs` compiles it by itself, with `REAL_VULKAN` set to the real one's path.
//!
//! `FAULT="device 3 5"` loses the device at submissions 3 and 4, counting from 0. `pipeline` does
//! the like for the making of pipelines.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::transmute;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

type LookUp = unsafe extern "C" fn(usize, *const c_char) -> usize;
type Submit = unsafe extern "C" fn(usize, u32, usize, u64) -> i32;
type WaitIdle = unsafe extern "C" fn(usize) -> i32;
type CreatePipelines = unsafe extern "C" fn(usize, u64, u32, usize, usize, usize) -> i32;

const OUT_OF_DEVICE_MEMORY: i32 = -2;
const DEVICE_LOST: i32 = -4;

static DEVICE_LOOK_UP: AtomicUsize = AtomicUsize::new(0);
static SUBMIT: AtomicUsize = AtomicUsize::new(0);
static WAIT_IDLE: AtomicUsize = AtomicUsize::new(0);
static CREATE_PIPELINES: AtomicUsize = AtomicUsize::new(0);

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> LookUp;
}

#[unsafe(export_name = "vkGetInstanceProcAddr")]
unsafe extern "C" fn instance_look_up(instance: usize, name: *const c_char) -> usize {
    const LAZY: c_int = 1;
    unsafe {
        let library = dlopen(concat!(env!("REAL_VULKAN"), "\0").as_ptr().cast(), LAZY);
        let real = dlsym(library, c"vkGetInstanceProcAddr".as_ptr());
        replaced(CStr::from_ptr(name), real(instance, name))
    }
}

unsafe extern "C" fn device_look_up(device: usize, name: *const c_char) -> usize {
    unsafe {
        let real = transmute::<usize, LookUp>(DEVICE_LOOK_UP.load(SeqCst));
        replaced(CStr::from_ptr(name), real(device, name))
    }
}

unsafe extern "C" fn submit(queue: usize, count: u32, work: usize, fence: u64) -> i32 {
    // The work is done even so: on a lost device, nothing runs on and every wait ends.
    unsafe {
        let result = transmute::<usize, Submit>(SUBMIT.load(SeqCst))(queue, count, work, fence);
        transmute::<usize, WaitIdle>(WAIT_IDLE.load(SeqCst))(queue);
        if fails("device") { DEVICE_LOST } else { result }
    }
}

unsafe extern "C" fn create_pipelines(
    device: usize,
    cache: u64,
    count: u32,
    wanted: usize,
    allocator: usize,
    made: usize,
) -> i32 {
    if fails("pipeline") {
        return OUT_OF_DEVICE_MEMORY;
    }
    unsafe {
        let real = transmute::<usize, CreatePipelines>(CREATE_PIPELINES.load(SeqCst));
        real(device, cache, count, wanted, allocator, made)
    }
}

fn replaced(name: &CStr, real: usize) -> usize {
    let (kept, ours) = match name.to_bytes() {
        b"vkGetDeviceProcAddr" => (&DEVICE_LOOK_UP, device_look_up as *const ()),
        b"vkQueueSubmit" => (&SUBMIT, submit as *const ()),
        b"vkQueueWaitIdle" => (&WAIT_IDLE, real as *const ()),
        b"vkCreateGraphicsPipelines" => (&CREATE_PIPELINES, create_pipelines as *const ()),
        _ => return real,
    };
    kept.store(real, SeqCst);
    ours as usize
}

fn fails(fault: &str) -> bool {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let chosen = std::env::var("FAULT").unwrap();
    let Some((first, end)) =
        (chosen.strip_prefix(fault)).and_then(|calls| calls.trim().split_once(' '))
    else {
        return false;
    };
    let fails =
        (first.parse().unwrap()..end.parse().unwrap()).contains(&CALLS.fetch_add(1, SeqCst));
    if fails {
        eprintln!("the stand-in fails a {fault}");
    }
    fails
}
