//! A stand-in for `libvulkan.so.1` that passes each call on to the real one, and fails some as a
//! driver does. It is compiled by itself, with `REAL_LIBRARY` set to the real one's path.
//!
//! `FAULT="device 3 5"` loses the device at submissions 3 and 4, counting from 0. `pipeline` does
//! the like for the making of pipelines. `draw` silently skips a draw and those after it in its
//! command buffer, as Metal does when one takes too long. `FAULT=watch` fails nothing, and tells on
//! stderr of each new device, and of each step towards reading from one.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::transmute;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

type LookUp = unsafe extern "C" fn(usize, *const c_char) -> usize;
type Submit = unsafe extern "C" fn(usize, u32, usize, u64) -> i32;
type WaitIdle = unsafe extern "C" fn(usize) -> i32;
type CreatePipelines = unsafe extern "C" fn(usize, u64, u32, usize, usize, usize) -> i32;
type Draw = unsafe extern "C" fn(usize, u32, u32, u32, u32);
type DrawIndexed = unsafe extern "C" fn(usize, u32, u32, u32, i32, u32);
type EndCommands = unsafe extern "C" fn(usize) -> i32;
type Create = unsafe extern "C" fn(usize, *const u32, usize, usize) -> i32;
type CopyImage = unsafe extern "C" fn(usize, u64, u32, u64, u32, usize);

const OUT_OF_DEVICE_MEMORY: i32 = -2;
const DEVICE_LOST: i32 = -4;

static DEVICE_LOOK_UP: AtomicUsize = AtomicUsize::new(0);
static SUBMIT: AtomicUsize = AtomicUsize::new(0);
static WAIT_IDLE: AtomicUsize = AtomicUsize::new(0);
static CREATE_PIPELINES: AtomicUsize = AtomicUsize::new(0);
static DRAW: AtomicUsize = AtomicUsize::new(0);
static DRAW_INDEXED: AtomicUsize = AtomicUsize::new(0);
static END_COMMANDS: AtomicUsize = AtomicUsize::new(0);
static CREATE_DEVICE: AtomicUsize = AtomicUsize::new(0);
static CREATE_BUFFER: AtomicUsize = AtomicUsize::new(0);
static COPY_IMAGE: AtomicUsize = AtomicUsize::new(0);

/// The command buffer whose draws are being skipped, or 0.
static CUT_SHORT: AtomicUsize = AtomicUsize::new(0);

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> LookUp;
}

#[unsafe(export_name = "vkGetInstanceProcAddr")]
unsafe extern "C" fn instance_look_up(instance: usize, name: *const c_char) -> usize {
    const LAZY: c_int = 1;
    unsafe {
        let library = dlopen(concat!(env!("REAL_LIBRARY"), "\0").as_ptr().cast(), LAZY);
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

unsafe extern "C" fn draw(commands: usize, count: u32, copies: u32, first: u32, first_copy: u32) {
    if !is_cut_short(commands) {
        unsafe {
            transmute::<usize, Draw>(DRAW.load(SeqCst))(commands, count, copies, first, first_copy)
        }
    }
}

unsafe extern "C" fn draw_indexed(
    commands: usize,
    count: u32,
    copies: u32,
    first: u32,
    offset: i32,
    first_copy: u32,
) {
    if !is_cut_short(commands) {
        unsafe {
            let real = transmute::<usize, DrawIndexed>(DRAW_INDEXED.load(SeqCst));
            real(commands, count, copies, first, offset, first_copy)
        }
    }
}

unsafe extern "C" fn end_commands(commands: usize) -> i32 {
    _ = CUT_SHORT.compare_exchange(commands, 0, SeqCst, SeqCst);
    unsafe { transmute::<usize, EndCommands>(END_COMMANDS.load(SeqCst))(commands) }
}

fn is_cut_short(commands: usize) -> bool {
    if fails("draw") {
        CUT_SHORT.store(commands, SeqCst);
    }
    CUT_SHORT.load(SeqCst) == commands
}

unsafe extern "C" fn create_device(
    adapter: usize,
    wanted: *const u32,
    allocator: usize,
    made: usize,
) -> i32 {
    tell("a device");
    unsafe {
        transmute::<usize, Create>(CREATE_DEVICE.load(SeqCst))(adapter, wanted, allocator, made)
    }
}

unsafe extern "C" fn create_buffer(
    device: usize,
    wanted: *const u32,
    allocator: usize,
    made: usize,
) -> i32 {
    // In `VkBufferCreateInfo`. A buffer that can only be copied to is there to be read by the CPU.
    const USAGE_WORD: usize = 8;
    const TRANSFER_DST: u32 = 2;
    unsafe {
        if *wanted.add(USAGE_WORD) == TRANSFER_DST {
            tell("a read-back");
        }
        transmute::<usize, Create>(CREATE_BUFFER.load(SeqCst))(device, wanted, allocator, made)
    }
}

unsafe extern "C" fn copy_image_to_buffer(
    commands: usize,
    image: u64,
    layout: u32,
    buffer: u64,
    count: u32,
    regions: usize,
) {
    tell("a read-back");
    unsafe {
        let real = transmute::<usize, CopyImage>(COPY_IMAGE.load(SeqCst));
        real(commands, image, layout, buffer, count, regions)
    }
}

fn tell(what: &str) {
    if std::env::var("FAULT").unwrap() == "watch" {
        // One write, so that the lines of two threads do not mix.
        let line = format!("the stand-in sees {what}\n");
        eprint!("{line}");
    }
}

fn replaced(name: &CStr, real: usize) -> usize {
    let (kept, ours) = match name.to_bytes() {
        b"vkGetDeviceProcAddr" => (&DEVICE_LOOK_UP, device_look_up as *const ()),
        b"vkQueueSubmit" => (&SUBMIT, submit as *const ()),
        b"vkQueueWaitIdle" => (&WAIT_IDLE, real as *const ()),
        b"vkCreateGraphicsPipelines" => (&CREATE_PIPELINES, create_pipelines as *const ()),
        b"vkCmdDraw" => (&DRAW, draw as *const ()),
        b"vkCmdDrawIndexed" => (&DRAW_INDEXED, draw_indexed as *const ()),
        b"vkEndCommandBuffer" => (&END_COMMANDS, end_commands as *const ()),
        b"vkCreateDevice" => (&CREATE_DEVICE, create_device as *const ()),
        b"vkCreateBuffer" => (&CREATE_BUFFER, create_buffer as *const ()),
        b"vkCmdCopyImageToBuffer" => (&COPY_IMAGE, copy_image_to_buffer as *const ()),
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
